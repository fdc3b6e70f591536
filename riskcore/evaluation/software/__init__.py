"""The Context-based Software Risk Model: software's part in each outcome, and the tests that bound it."""
