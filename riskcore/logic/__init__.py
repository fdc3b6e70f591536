"""Boolean structure: modules, decision diagrams and exact probabilities."""
