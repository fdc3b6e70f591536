"""The routes that read and change a model."""
