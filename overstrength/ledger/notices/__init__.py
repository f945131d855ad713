"""Notices, and the actions that come before and after them."""
