"""Reading XDF, the format that LabRecorder writes."""
