"""Bench sheets."""

from dashboard.server.files import Files

FILES: Files = {}
