"""The command line beside the analyst's scripts."""

import json
import sys
from contextlib import closing
from decimal import Decimal
from functools import partial
from importlib.resources import files
from pathlib import Path

import pandas as pd

from benchmarks import analyst
from benchmarks.city import PERIOD
from benchmarks.fractions_check import exact_cents
from benchmarks.measure import ANALYST, OURS, NewDatabase, Run, best_of, report, run


def start_up(folder: Path, repeats: int) -> None:
    small_file = str(files("sample_data") / "brewery.csv")
    quote = ("quote", small_file, "--tariff=aquatera-3246-d1", "--period=2025-06", "--volume=1 ML")
    ours, helped, theirs = best_of(
        repeats,
        partial(run, *OURS, *quote, folder=folder),
        partial(run, *OURS, "--help", folder=folder),
        partial(
            run, sys.executable, "-c", "import pandas, pint; pint.UnitRegistry()", folder=folder
        ),
    )
    report("`quote` on a small file", ours, theirs, "1.5")
    report("`--help`", helped, theirs, "at once")


def without_results(folder: Path, new_database: NewDatabase) -> str:
    """A database with the city's tariff, accounts and volumes."""
    db = new_database()
    for command in (
        "init",
        "tariff add limits.toml",
        "tariff add tariff.toml",
        "import accounts accounts.csv",
        "import volumes volumes.csv",
    ):
        run(*OURS, *command.split(), "--db", db, folder=folder)
    return db


def import_and_bill(folder: Path, new_database: NewDatabase, label: str, repeats: int) -> str:
    """Time both, count the wrong bills, and return the product's full database."""
    ours, theirs = [], []

    def our_import() -> Run:
        ours.append(without_results(folder, new_database))
        return run(*OURS, "import", "results", "results.csv", "--db", ours[-1], folder=folder)

    def their_import() -> Run:
        theirs.append(new_database())
        return run(*ANALYST, "load", ".", theirs[-1], folder=folder)

    imported, loaded = best_of(repeats, our_import, their_import)
    report(f"`import results`, {label}", imported, loaded, "2")
    run(*ANALYST, "prepare", ".", theirs[-1], folder=folder)
    bill = (*OURS, "bill", "--period", PERIOD, "--db", ours[-1])
    baseline, draft, with_workings = best_of(
        repeats,
        partial(run, *ANALYST, "bill", ".", theirs[-1], folder=folder),
        partial(run, *bill, folder=folder),
        partial(run, *bill, "--format=json", folder=folder),
    )
    report(f"`bill`, {label}", draft, baseline, "5")
    report(f"`bill --format json`, {label}", with_workings, baseline, "")
    _count_wrong_bills(folder, with_workings.output, theirs[-1], label)
    report(f"`bill --issue`, {label}", run(*bill, "--issue", folder=folder), baseline, "")
    return ours[-1]


def _count_wrong_bills(folder: Path, our_json: Path, their_database: str, label: str) -> None:
    exact = exact_cents(folder)
    ours = {
        b["site"]: Decimal(b["total"]) * 100 for b in json.loads(our_json.read_bytes())["bills"]
    }
    with closing(analyst.connect(their_database)) as connection:
        totals = pd.read_sql("SELECT site, total FROM bills", connection, index_col="site")["total"]
    theirs = (totals * 100).round().to_dict()
    wrong = [
        sum(found.get(site) != cents for site, cents in exact.items()) for found in (ours, theirs)
    ]
    print(f"| wrong bills of {len(exact):,}, {label} | {wrong[0]} | {wrong[1]} | | 0 |", flush=True)
