"""One Alembic revision for each format of the database."""

REVISIONS = ("0001",)
"""Every format of the database, oldest first. Listed so that opening one needs no Alembic."""
