"""The clinician's report, as a PDF. `writer.write_report` is the entry point."""
