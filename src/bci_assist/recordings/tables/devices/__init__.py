"""The tables that particular recording programs write."""
