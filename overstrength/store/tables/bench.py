"""Bench sheets."""
