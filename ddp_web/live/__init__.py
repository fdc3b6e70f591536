"""The WebSocket of each project."""
