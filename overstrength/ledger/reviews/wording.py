"""A review's state as people read it. The stored word "upheld" sounds like a customer's win."""

import json

from overstrength.store.tables import Review, ReviewKind
from overstrength.store.work import Snapshot

_UPHELD = {"review": "bills unchanged", "sampling": "declined"}


def state_words(kind: ReviewKind, state: str) -> str:
    return _UPHELD[kind] if state == "upheld" else state


def note_words(review: Review, text: str) -> str:
    """The note of a decision is stored as "Upheld. The samples were sound"."""
    if review.state == "upheld" and text == f"Upheld. {review.decision}":
        return f"{state_words(review.kind, review.state).capitalize()}. {review.decision}"
    return text


def audit_words(snapshot: Snapshot, action: str, subject: str, after: str) -> str:
    """What an audit entry stores as `after`. Any but a review's upholding comes back as it is."""
    if action != "moved a review" or (moved := json.loads(after))["state"] != "upheld":
        return after
    review = snapshot.get(Review, int(subject.removeprefix("review ")), "review")
    return json.dumps(moved | {"state": state_words(review.kind, moved["state"])})
