"""The yearly report."""

from dashboard.server.files import Files

FILES: Files = {}
