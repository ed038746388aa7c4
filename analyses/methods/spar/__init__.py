"""Spar platforms: hull, loads, mooring and anchor piles."""
