"""Sheets that begin as a file, on the Bench page or at the importer."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from sqlmodel import col

from lab import Reading, Result, Upload
from lab.bench.cells import RowText, described, sample_in
from lab.bench.methods import TESTS
from lab.records import StandardResults
from overstrength.ledger.bench.reporting import link_results
from overstrength.ledger.bench.sheets import StoredSheet, load_sheets, open_sheet
from overstrength.store.tables import BenchSheet
from overstrength.store.work import Snapshot, Work


def batches_in(rows: Mapping[int, RowText]) -> Iterable[dict[int, RowText]]:
    """One for each method. The rows keep their numbers, which the file's messages go by."""
    by_method: dict[str, dict[int, RowText]] = defaultdict(dict)
    for line, row in rows.items():
        by_method[TESTS[row["test"]].method][line] = row
    return by_method.values()


def sheets_from(snapshot: Snapshot, upload: Upload | None) -> list[StoredSheet]:
    """Those that began as this very file, and are in use."""
    if upload is None:
        return []
    same = snapshot.all(BenchSheet, col(BenchSheet.sha256) == upload.fingerprint)
    sheets = load_sheets(snapshot, (each.id for each in same)).values()
    return [sheet for sheet in sheets if not sheet.abandoned_because]


def without_bench_remarks(reading: Reading) -> Reading:
    """A stored sheet gives its results flags, which unlike remarks follow a corrected reading."""
    if not (sources := {text.source for text in reading.benches}):
        return reading
    results = (r.with_remarks("") if r.source in sources else r for r in reading.results)
    return replace(reading, results=StandardResults(results))


def keep_bottles(
    work: Work,
    reading: Reading,
    uploads: Sequence[Upload],
    import_id: int,
    stored: Iterable[tuple[int, Result]],
) -> None:
    """Keep an import's bench sheets, each tied to the numbered results that it gave."""
    if not reading.benches:
        return
    known = {name: (n, result) for n, result in stored for name in _names(result)}
    for text in reading.benches:
        results = [
            (found[0], found[1]._replace(row=result.row))
            for result in reading.results
            if result.source == text.source
            and (found := next(filter(None, map(known.get, _names(result))), None))
        ]
        upload = next((u for u in uploads if f"{text.source.file}/".startswith(f"{u.name}/")), None)
        for rows in batches_in(_as_stored(text.rows, (result for _, result in results))):
            same = (each for each in sheets_from(work, upload) if each.rows == rows)
            sheet = next(same, None) or open_sheet(work, rows, text.details, upload)
            link_results(work, sheet, import_id, results)
            work.notices.append(f"The readings in {text.source.at()} are bench sheet {sheet.id}.")


def _names(result: Result) -> tuple[object, object]:
    """Its place, and what it says, since what two files both say is stored from the first."""
    sample = result.sample
    said = (sample.site.casefold(), sample.id, sample.date, result.analyte, result.shown)
    return (result.source, result.row), said


def _as_stored(rows: Mapping[int, RowText], results: Iterable[Result]) -> dict[int, RowText]:
    """An import puts a site's spelling right, and gives a planned sample the plan's details."""
    settled = {sample_in(rows[result.row]): described(result.sample) for result in results}
    return {line: {**row, **settled.get(sample_in(row), {})} for line, row in rows.items()}
