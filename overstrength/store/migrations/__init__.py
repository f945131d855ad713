"""One Alembic revision for each format of the database."""

REVISIONS = ("0001", "0002", "0003", "0004", "0005")
"""Every format of the database, oldest first. Listed so that opening one needs no Alembic."""

LAST_CORRECTED = "0003"
"""The newest format that came with a corrected calculation.

A bill issued under an earlier one may work out differently today, and that is no fault.
"""
