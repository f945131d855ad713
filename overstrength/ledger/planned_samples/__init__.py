"""Samples from the plan to their results."""
