"""Projects, and who may see or change them."""
