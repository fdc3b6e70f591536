"""The Open-PSA Model Exchange Format. `reading.read` and `writing.write` are the ways in and out."""
