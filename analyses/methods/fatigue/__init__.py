"""Fatigue of risers: S-N damage, the beam model that gives the stresses, and the life that is left."""
