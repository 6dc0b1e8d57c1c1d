"""Getting a file's content. It is done in `shapes`, which reads files of its own."""

from faberkit.shapes.text import decode, naming, read_bytes

__all__ = ["decode", "naming", "read_bytes"]
