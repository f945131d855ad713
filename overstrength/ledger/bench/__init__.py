"""Bench sheets, from their first reading to the results that are reported."""
