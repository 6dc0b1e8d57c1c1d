"""Text files and the tables of numbers in them, as programs and people save them."""
