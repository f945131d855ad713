"""Between tables and rules: loading what a rule needs, and keeping what follows from it."""
