"""A record of failures from a table or pasted text. Where it could mean two things, the reader asks."""
