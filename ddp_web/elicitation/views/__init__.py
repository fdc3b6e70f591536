"""The routes of a project's members, and those of an expert."""
