"""Loose ends: finding what has reached no bill or limit check, and keeping the list."""
