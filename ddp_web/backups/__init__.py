"""Copies the whole database to one file, and back into either kind of database."""
