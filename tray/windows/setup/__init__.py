"""The set-up wizard: one module for each page or pair of pages, and what the pages share."""
