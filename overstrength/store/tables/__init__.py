"""The tables.

Measured values are decimal text, which is exact at any size and keeps the lab's digits. Money is
in cents. Moments are in UTC, except a sample's own times, which are the local clock's.
"""

from overstrength.store.tables.accounts import AccountRow, Site, Terms, TermsSite
from overstrength.store.tables.added_charges import AddedCharge, AddedChargeKind
from overstrength.store.tables.adjustments import AdjustmentDue
from overstrength.store.tables.audit import AuditEntry
from overstrength.store.tables.base import Row
from overstrength.store.tables.bench import BenchEntry, BenchResult, BenchSheet
from overstrength.store.tables.bills import (
    BillShare,
    Draft,
    IssuedBill,
    IssuedContents,
    IssuedRules,
)
from overstrength.store.tables.duties import Duty, DutyKind, DutyRecord, NextDue, OwedBy
from overstrength.store.tables.exceedances import Exceedance, ExceedanceState
from overstrength.store.tables.hold_outs import HoldOut
from overstrength.store.tables.holds import Hold
from overstrength.store.tables.imports import (
    CUSTOMERS_IMPORTS,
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
from overstrength.store.tables.inspections import (
    Checkup,
    CheckupKind,
    InspectionOutcome,
    OfficerFinding,
)
from overstrength.store.tables.lists import ImportedList, ListRepeat, Renaming
from overstrength.store.tables.loose_ends import LooseEndKind, LooseEndRow, Waiver
from overstrength.store.tables.mail import (
    AccountTopic,
    ActionTopic,
    Email,
    EmailState,
    EmailTopic,
    MailLogin,
    MailServer,
    Security,
)
from overstrength.store.tables.notes import Note
from overstrength.store.tables.notices import (
    ActionKind,
    EnforcementAction,
    Notice,
    NoticeDefaults,
    NoticeExceedance,
)
from overstrength.store.tables.permits import PermitRow, SitePermit
from overstrength.store.tables.planned_samples import (
    HandOver,
    PlannedLink,
    PlannedSample,
    PlannedTest,
    UnreportedSample,
)
from overstrength.store.tables.postings import Posting, PostingContents, StoredLayout
from overstrength.store.tables.results import (
    AnalystRow,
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
from overstrength.store.tables.self_monitoring import Report, ReportState
from overstrength.store.tables.settings import Setting
from overstrength.store.tables.upgrading import RecheckDue
from overstrength.store.tables.users import FailedSignIn, Password, PasswordLink, SignIn, User
from overstrength.store.tables.volumes import VolumeBasis, VolumeRow

__all__ = [
    "CUSTOMERS_IMPORTS",
    "AccountRow",
    "AccountTopic",
    "ActionKind",
    "ActionTopic",
    "AddedCharge",
    "AddedChargeKind",
    "AdjustmentDue",
    "Amendment",
    "AnalystRow",
    "AttachmentRow",
    "AuditEntry",
    "BenchEntry",
    "BenchResult",
    "BenchSheet",
    "BillShare",
    "Checkup",
    "CheckupKind",
    "DetailSource",
    "Draft",
    "Duplicate",
    "Duty",
    "DutyKind",
    "DutyRecord",
    "Email",
    "EmailState",
    "EmailTopic",
    "EnforcementAction",
    "Exceedance",
    "ExceedanceState",
    "FailedSignIn",
    "HandOver",
    "Hold",
    "HoldOut",
    "HoldingTime",
    "Import",
    "ImportKind",
    "ImportState",
    "ImportedList",
    "InspectionOutcome",
    "IssuedBill",
    "IssuedContents",
    "IssuedRules",
    "LateAnalysis",
    "ListRepeat",
    "LooseEndKind",
    "LooseEndRow",
    "MailLogin",
    "MailServer",
    "NextDue",
    "Note",
    "Notice",
    "NoticeDefaults",
    "NoticeExceedance",
    "OfficerFinding",
    "OwedBy",
    "Password",
    "PasswordLink",
    "PermitRow",
    "PlannedLink",
    "PlannedSample",
    "PlannedTest",
    "Posting",
    "PostingContents",
    "QualityFlag",
    "RecheckDue",
    "Remark",
    "Renaming",
    "RepeatedResult",
    "Repetition",
    "Replacement",
    "Report",
    "ReportState",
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
    "Security",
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
    "UnreportedSample",
    "User",
    "VolumeBasis",
    "VolumeRow",
    "Waiver",
]
