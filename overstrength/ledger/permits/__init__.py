"""Permits: the record, its limits and its duties."""
