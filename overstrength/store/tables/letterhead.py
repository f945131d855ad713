"""The letterhead."""
