"""The sites that need sampling."""
