"""The report's sections. Each is a function that draws from the `ReportData` into the `Document`."""
