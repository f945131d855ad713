"""What people do. Each function is one transaction that checks the role and writes the trail."""
