"""Self-monitoring reports: what they hold, what they meet, and what follows from accepting one."""
