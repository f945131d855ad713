"""How each family of files is made, by its address under /download/."""

from collections.abc import Callable, Mapping
from typing import Any

from lab import Upload
from overstrength.access import Actor
from overstrength.store.database import Database

Asked = Mapping[str, Any]

Files = Mapping[str, Callable[[Database, Actor, Asked], Upload]]
