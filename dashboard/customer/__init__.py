"""A customer's own statements, savings and requests, laid out for a phone."""
