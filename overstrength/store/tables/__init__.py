"""The tables.

Measured values are decimal text, which is exact at any size and keeps the lab's digits. Money is
in cents. Moments are in UTC, except a sample's own times, which are the local clock's.
"""

from overstrength.store.tables.accounts import AccountRow, Site, Terms, TermsSite
from overstrength.store.tables.added_charges import AddedCharge, AddedChargeKind
from overstrength.store.tables.adjustments import AdjustmentDue
from overstrength.store.tables.audit import AuditEntry
from overstrength.store.tables.base import Row
from overstrength.store.tables.bills import (
    BillShare,
    Draft,
    IssuedBill,
    IssuedContents,
    IssuedRules,
)
from overstrength.store.tables.exceedances import Exceedance, ExceedanceState
from overstrength.store.tables.hold_outs import HoldOut
from overstrength.store.tables.holds import Hold
from overstrength.store.tables.imports import (
    Amendment,
    AttachmentRow,
    Import,
    ImportKind,
    ImportState,
    RepeatedResult,
    Repetition,
    Replacement,
    StoredFile,
)
from overstrength.store.tables.lists import ImportedList, ListRepeat, Renaming
from overstrength.store.tables.loose_ends import LooseEndKind, LooseEndRow, Waiver
from overstrength.store.tables.notes import Note
from overstrength.store.tables.permits import SitePermit
from overstrength.store.tables.postings import Posting, PostingContents, StoredLayout
from overstrength.store.tables.results import (
    Duplicate,
    HoldingTime,
    LateAnalysis,
    QualityFlag,
    Remark,
    ResultRow,
)
from overstrength.store.tables.reviews import (
    Review,
    ReviewBill,
    ReviewKind,
    ReviewState,
    SampleChoice,
)
from overstrength.store.tables.rules import RuleKind, StoredRules
from overstrength.store.tables.samples import (
    DetailSource,
    SampleDetail,
    SamplePair,
    SampleRow,
    SuspectedPair,
)
from overstrength.store.tables.sampling import SamplingDue
from overstrength.store.tables.settings import Setting
from overstrength.store.tables.upgrading import RecheckDue
from overstrength.store.tables.users import FailedSignIn, Password, SignIn, User
from overstrength.store.tables.volumes import VolumeBasis, VolumeRow

__all__ = [
    "AccountRow",
    "AddedCharge",
    "AddedChargeKind",
    "AdjustmentDue",
    "Amendment",
    "AttachmentRow",
    "AuditEntry",
    "BillShare",
    "DetailSource",
    "Draft",
    "Duplicate",
    "Exceedance",
    "ExceedanceState",
    "FailedSignIn",
    "Hold",
    "HoldOut",
    "HoldingTime",
    "Import",
    "ImportKind",
    "ImportState",
    "ImportedList",
    "IssuedBill",
    "IssuedContents",
    "IssuedRules",
    "LateAnalysis",
    "ListRepeat",
    "LooseEndKind",
    "LooseEndRow",
    "Note",
    "Password",
    "Posting",
    "PostingContents",
    "QualityFlag",
    "RecheckDue",
    "Remark",
    "Renaming",
    "RepeatedResult",
    "Repetition",
    "Replacement",
    "ResultRow",
    "Review",
    "ReviewBill",
    "ReviewKind",
    "ReviewState",
    "Row",
    "RuleKind",
    "SampleChoice",
    "SampleDetail",
    "SamplePair",
    "SampleRow",
    "SamplingDue",
    "Setting",
    "SignIn",
    "Site",
    "SitePermit",
    "StoredFile",
    "StoredLayout",
    "StoredRules",
    "SuspectedPair",
    "Terms",
    "TermsSite",
    "User",
    "VolumeBasis",
    "VolumeRow",
    "Waiver",
]
