"""Reading, describing and changing settings as text."""
