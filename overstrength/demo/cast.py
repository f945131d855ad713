"""The demo's users, and the files that they work from."""

from collections.abc import Mapping
from datetime import date
from importlib.resources import files

from lab import Upload
from overstrength.access import Actor, Role

DEMO_USERS: Mapping[Role, str] = {role: role.value for role in Role}
"""Each role's user name. Their passwords are random, and nobody is told them."""

CUSTOMERS_ACCOUNT = "1002"

TODAY = max(date.today(), date(2026, 12, 1))
"""What must look current is dated from this, which is never before the sample data ends."""

TECHNICIAN, OFFICER, ADMINISTRATOR = (
    Actor(DEMO_USERS[role], frozenset({role}))
    for role in (Role.TECHNICIAN, Role.OFFICER, Role.ADMINISTRATOR)
)

SAMPLE_DATA = files("sample_data")


def sample_file(*path: str) -> Upload:
    return Upload(path[-1], SAMPLE_DATA.joinpath(*path).read_bytes())
