"""Changes that software risk makes to a model: a new context, and the results of tests."""
