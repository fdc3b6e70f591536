"""A selection in, a result out."""
