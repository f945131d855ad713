"""Results: loading and storing them, and where each one ends up."""
