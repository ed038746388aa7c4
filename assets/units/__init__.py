"""Units at the edges: everything is stored and computed in SI, and read and typed in the user's own system."""
