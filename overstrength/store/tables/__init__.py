"""The tables.

Measured values are decimal text, which is exact at any size and keeps the lab's digits. Money is
in cents. Moments are in UTC, except a sample's own times, which are the local clock's.
"""

# ruff: noqa: F403
from overstrength.store.tables.accounts import *
from overstrength.store.tables.added_charges import *
from overstrength.store.tables.adjustments import *
from overstrength.store.tables.audit import *
from overstrength.store.tables.base import *
from overstrength.store.tables.bench import *
from overstrength.store.tables.bills import *
from overstrength.store.tables.duties import *
from overstrength.store.tables.exceedances import *
from overstrength.store.tables.hold_outs import *
from overstrength.store.tables.holds import *
from overstrength.store.tables.imports import *
from overstrength.store.tables.inspections import *
from overstrength.store.tables.letterhead import *
from overstrength.store.tables.lists import *
from overstrength.store.tables.loose_ends import *
from overstrength.store.tables.mail import *
from overstrength.store.tables.notes import *
from overstrength.store.tables.notices import *
from overstrength.store.tables.permits import *
from overstrength.store.tables.planned_samples import *
from overstrength.store.tables.postings import *
from overstrength.store.tables.results import *
from overstrength.store.tables.reviews import *
from overstrength.store.tables.rules import *
from overstrength.store.tables.samples import *
from overstrength.store.tables.self_monitoring import *
from overstrength.store.tables.settings import *
from overstrength.store.tables.upgrading import *
from overstrength.store.tables.users import *
from overstrength.store.tables.volumes import *
