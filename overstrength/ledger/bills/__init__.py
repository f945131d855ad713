"""Bills: gathering their inputs, drafting them, and storing them as they were issued."""
