"""Self-monitoring reports."""
