"""A linear space frame of pipe elements, under weight, operation, waves, current and the sway of its platform."""
