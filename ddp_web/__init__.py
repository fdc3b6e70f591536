"""The web application. Importing this package must not load Django: most `ddp` commands do without."""
