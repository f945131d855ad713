"""Recording volumes, whether one was typed or a list of them was read."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TypeVar

from lab import InputError, Problem, ReadOptions
from lab.common.advice import command
from lab.common.problems import refuse
from lab.reading.plain_lists import ListedRow, PlainList, read_list
from lab.reading.request import InputFile
from lab.volume_units import Gallon
from overstrength.ledger.accounts.lookup import ids_by_code
from overstrength.ledger.consequences import amounts_changed
from overstrength.ledger.lists.records import record_list
from overstrength.ledger.lists.report import ListFate
from overstrength.ledger.settings import change_setting, settings_of
from overstrength.ledger.volumes.account_rows import by_account
from overstrength.ledger.volumes.asking import GALLON, LeftOutError
from overstrength.ledger.volumes.comparing import VolumeChanges, changes_from
from overstrength.ledger.volumes.entries import VolumeEntry
from overstrength.ledger.volumes.known_meters import added_on_trust, changed_uses, known_meters
from overstrength.ledger.volumes.measuring import VolumeMeasurer
from overstrength.ledger.volumes.previous_readings import with_previous_readings
from overstrength.ledger.volumes.records import AccountVolume
from overstrength.ledger.volumes.rows import USE_ROLES, VOLUMES_FORM, entry_from, has_a_figure
from overstrength.questions import Interview, UnansweredError
from overstrength.store.tables import VolumeRow
from overstrength.store.work import Snapshot, Work

Given = TypeVar("Given", ListedRow, VolumeEntry)
Made = TypeVar("Made")


@dataclass
class VolumePlan:
    """What becomes of everything that was given, before any of it is stored."""

    interview: Interview
    changes: VolumeChanges = field(default_factory=VolumeChanges)
    skipped: list[tuple[str, str, str]] = field(default_factory=list)
    """The place, the account and the reason."""
    problems: list[Problem] = field(default_factory=list)

    @classmethod
    def with_answers(cls, answers: Mapping[str, str] | None) -> "VolumePlan":
        given = {key: answer.lower() for key, answer in (answers or {}).items() if answer}
        if given.get(GALLON, Gallon.US) not in list(Gallon):
            raise InputError(f'the gallon is "us" or "imperial", not "{given[GALLON]}"')
        return cls(Interview(given))

    def add_list(
        self, snapshot: Snapshot, file: InputFile, options: ReadOptions, *, supersede: bool
    ) -> PlainList:
        """Give the file as it was read."""

        def entry(row: ListedRow) -> VolumeEntry | None:
            return entry_from(row, self.interview, known) if has_a_figure(row) else None

        codes, known = ids_by_code(snapshot), known_meters(snapshot)
        listing = read_list(file, replace(VOLUMES_FORM, real_keys=codes), options)
        rows = by_account(listing, codes, self.interview)
        self.problems += rows.problems
        for row, reason in rows.unknown:
            self._skip(row, reason)
        entries = list(self._each(entry, rows.known, "no volume, so nothing was recorded"))
        self.add_entries(snapshot, entries, supersede=supersede)
        self.changes.queries += (*rows.queries, *changed_uses(self.changes.added, known))
        if listing.headings("") and not any(map(listing.headings, USE_ROLES)):
            self.changes.warnings += added_on_trust(self.changes.added, known)
        return listing

    def add_entries(
        self, snapshot: Snapshot, entries: Sequence[VolumeEntry], *, supersede: bool
    ) -> None:
        accounts = ids_by_code(snapshot)
        entries = list(with_previous_readings(snapshot, entries, accounts, self.problems))
        measurer = VolumeMeasurer(snapshot, accounts, self.interview)
        volumes = list(self._each(measurer.volume, entries, "left out, since its reading falls"))
        self.changes = changes = changes_from(snapshot, volumes, supersede=supersede)
        self.problems += changes.problems
        changes.queries += measurer.queries
        changes.warnings += (_first_reading(v) for v in changes.added if v.basis == "opening")

    def require_whole(self) -> None:
        """Stop for every problem, and every question that has no answer."""
        refuse([*self.interview.unanswered(), *self.problems])

    def _each(
        self, make: Callable[[Given], Made | None], given: Sequence[Given], if_none: str
    ) -> Iterator[Made]:
        for one in given:
            try:
                made = make(one)
            except UnansweredError:
                self._skip(one, "it waits for an answer")
            except LeftOutError as reason:
                self._skip(one, str(reason))
            except InputError as error:
                self.problems += (Problem(one.place, str(each)) for each in error.problems)
            else:
                if made is None:
                    self._skip(one, if_none)
                else:
                    yield made

    def _skip(self, one: ListedRow | VolumeEntry, reason: str) -> None:
        account = one.cells["account"] if isinstance(one, ListedRow) else one.account
        self.skipped.append((one.place, account, reason))


def _first_reading(volume: AccountVolume) -> str:
    said = f"{volume.named}: this is its first reading, and the next is measured from it"
    entry = volume.entry
    assert entry is not None and entry.read is not None
    if Fraction(entry.volume or 0) or entry.read.previous not in (None, entry.read.current):
        return f"{said}. The use before it is not recorded, for want of a previous read date"
    return said


def store_volumes(work: Work, plan: VolumePlan, subject: str, *, is_list: bool) -> int | None:
    """Give the number of the list, if it is one and it changed anything."""
    changes = plan.changes
    _remember_gallon(work, plan)
    if not (added := changes.added):
        return None
    for old in changes.superseded:
        work.change(work.get(VolumeRow, old.id, "volume"), superseded=True)
        work.audit(
            "superseded a volume", str(old.days), before=old.typed, account_id=old.account_id
        )
    for old in changes.moved:
        work.change(
            work.get(VolumeRow, old.id, "volume"), starts=old.days.start, between_reads=True
        )
        action = "started a volume after its previous read date"
        work.audit(action, str(old.days), after=old.typed, account_id=old.account_id)
    list_id = None
    if is_list:
        fates = [*map(changes.fate, added), *(ListFate.UNCHANGED for _ in changes.unchanged)]
        list_id = record_list(work, "volumes", subject, fates, repeated=changes.repeated)
    rows = [volume.columns() | {"list_id": list_id} for volume in added]
    work.add_all(VolumeRow, [*rows, *(share.columns() for share in changes.kept)])
    touched = {volume.account_id for volume in added}
    only = next(iter(touched)) if len(touched) == 1 else None
    work.audit("recorded volumes", subject, after={"volumes": len(added)}, account_id=only)
    first_day = min(volume.days.start for volume in (*added, *changes.superseded))
    amounts_changed(work, touched, first_day)
    return list_id


def _remember_gallon(work: Work, plan: VolumePlan) -> None:
    """The first answer becomes the setting. A later one that differs holds for its own volumes."""
    answer, setting = plan.interview.answers.get(GALLON), settings_of(work).gallon
    if not answer or answer == setting:
        return
    taken = f"A gallon is taken to be the {Gallon(answer).words} gallon"
    if setting:
        said = f"{taken} here only. Elsewhere it is still the {Gallon(setting).words} one"
    else:
        change_setting(work, GALLON, answer)
        said = f"{taken} from now on"
    how = command("settings", page="on the Set-up page")
    work.notices.append(f"{said}. An administrator can change the setting" + how + ".")
