"""Email: queued with its cause, and worded and sent afterwards."""
