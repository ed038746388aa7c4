"""Waves and currents, shared by every discipline."""
