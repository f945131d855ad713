"""Collecting a planned sample."""

from dashboard.ui.blocks import title
from overstrength.access import Actor
from overstrength.store.database import Database


def show(db: Database, actor: Actor) -> None:
    title("Collect")
