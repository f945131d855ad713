"""What pages show. Each function reads one moment, checks the role, and pages in SQL."""
