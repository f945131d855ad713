"""Volumes: comparing new ones with those on record, and laying them out over days."""
