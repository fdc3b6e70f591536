"""Results: stored after each edit, or worked out for a what-if."""
