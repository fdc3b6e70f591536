"""Best selections, their proofs, and what lies around them. docs/optimiser.md gives the method."""
