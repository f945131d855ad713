"""Tariffs and limit sets as forms: boxes to fill in, and the files that are written from them."""
