"""The database: its tables, its transactions, and the audit trail that seals them."""
