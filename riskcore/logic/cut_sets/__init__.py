"""Minimal cut sets, held as a zero-suppressed decision diagram and never spelled out in full."""
