"""Imported lists of accounts and of volumes: what one does, its record, and withdrawing it."""
