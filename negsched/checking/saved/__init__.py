"""Checking a saved plan that someone may have edited, and pricing it against the one that was saved."""
