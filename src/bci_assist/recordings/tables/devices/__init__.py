"""The tables of particular recording programs. Each `*_layout` function returns None for any other table."""
