"""Samples: how their details follow from their imports, and when two are one bottle."""
