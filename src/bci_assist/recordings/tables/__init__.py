"""Reading recordings that are kept as tables of text, such as CSV. `reader.open_table` is the entry point."""
