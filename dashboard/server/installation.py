"""What one server process serves."""

import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field

from overstrength.access import Actor, Role
from overstrength.store.database import Database
from overstrength.views.users import signed_in


@dataclass(frozen=True)
class Installation:
    db: Database
    demo_users: Mapping[Role, str] = field(default_factory=dict)
    """Who can be entered as without a password. Only the `demo` command gives any."""
    set_up_code: str = field(default_factory=lambda: secrets.token_hex(8))
    """Printed in the terminal, so that only whoever started the server can set it up."""

    @property
    def cookie(self) -> str:
        """Cookies ignore ports, so a demo keeps clear of a real sign-in on the same machine."""
        return "overstrength-demo" if self.demo_users else "overstrength"

    def actor(self, cookies: Mapping[str, str]) -> Actor | None:
        """Who is signed in at this moment. It is asked again for every request and rerun."""
        token = cookies.get(self.cookie)
        return signed_in(self.db, token) if token else None


SERVING: list[Installation] = []
"""How the server hands its installation to the script, which Streamlit runs by its path."""
