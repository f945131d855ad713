"""Taking a copy of everything."""

from dashboard.ui.blocks import actions, notice, paragraph, section, title
from dashboard.ui.markup import download
from overstrength.access import Actor
from overstrength.store.database import Database


def show(_db: Database, _actor: Actor) -> None:
    title("Backup", "One file with every record, as of one moment. Others can go on working.")
    actions(download("Download a backup", "backup"))
    paragraph("With a large database, the download takes a minute or two to start.", quiet=True)
    notice("info", "It holds customers’ records and password hashes, so keep it somewhere safe.")
    section("Restoring")
    paragraph(
        "Restoring replaces every record, so it is not done from a web page. Whoever runs the "
        "server stops it, and gives the file to the command “overstrength restore”."
    )
