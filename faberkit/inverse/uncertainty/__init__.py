"""How far a recovery may be off: the data's noise, the truncation, and the order that balances them."""
