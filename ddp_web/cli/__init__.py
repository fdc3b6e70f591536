"""The `ddp` command."""
