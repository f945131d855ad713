"""Who is acting, and what they may do."""

import getpass
from dataclasses import dataclass
from enum import StrEnum

from lab import InputError


class Role(StrEnum):
    TECHNICIAN = "technician"
    OFFICER = "officer"
    ADMINISTRATOR = "administrator"
    CUSTOMER = "customer"


STAFF = (Role.TECHNICIAN, Role.OFFICER, Role.ADMINISTRATOR)
LAB_STAFF = (Role.TECHNICIAN, Role.OFFICER)
ACCOUNT_KEEPERS = (Role.ADMINISTRATOR, Role.OFFICER)


class NotAllowedError(InputError):
    """The acting user's roles do not cover this."""


@dataclass(frozen=True)
class Actor:
    """Someone at work. Staff can hold several roles; a customer holds no other."""

    name: str
    roles: frozenset[Role]
    account_ids: frozenset[int] = frozenset()
    """A customer's own accounts."""

    @property
    def is_customer(self) -> bool:
        return Role.CUSTOMER in self.roles

    def require(self, *roles: Role) -> None:
        """Stop unless the actor holds one of the roles."""
        if self.roles.isdisjoint(roles):
            raise NotAllowedError(f"{self.name} may not do this: it is for {_listed(roles)}")

    def sees(self, account_id: int) -> bool:
        return not self.is_customer or account_id in self.account_ids


def _listed(roles: tuple[Role, ...]) -> str:
    return " and ".join(f"{role}s" for role in roles)


def operator() -> Actor:
    """Whoever runs the command line. They can open the database, so they hold every staff role."""
    try:
        login = getpass.getuser()
    except (KeyError, OSError):
        login = "unknown"
    return Actor(f"command line ({login})", frozenset(STAFF))
