"""BIF, the Bayesian network interchange format."""
