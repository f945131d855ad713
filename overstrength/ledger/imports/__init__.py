"""Imports: the numbered unit in which results are entered, changed, approved and withdrawn."""
