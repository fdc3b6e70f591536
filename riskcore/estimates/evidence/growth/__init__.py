"""Reliability growth: what a record of failures, each followed by a repair, says of the next mission."""
