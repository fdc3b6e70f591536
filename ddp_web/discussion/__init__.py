"""Comments on items and cells. They are talk about the model, so they make no revision."""
