"""The lab’s printed forms."""

from dashboard.server.files import Files

FILES: Files = {}
