"""The model in the database, and the one service that changes it."""
