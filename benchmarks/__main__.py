"""Build an invented city, and time the product beside an analyst's scripts in one run."""

import argparse
import compileall
import os
import platform
import tempfile
from importlib.resources import files
from pathlib import Path

from benchmarks import commands, crowd, pages
from benchmarks.city import RESULTS_PER_ACCOUNT, write_city
from benchmarks.measure import databases


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--accounts", type=int, default=10_000, help="each has 100 results")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--repeats", type=int, default=3, help="the quickest run counts")
    parser.add_argument("--postgres", default="", metavar="URL", help="use this, and not SQLite")
    asked = parser.parse_args()

    for package in ("lab", "limits", "surcharge", "overstrength", "dashboard"):
        compileall.compile_dir(str(files(package)), quiet=1)  # As installing a wheel does.
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Work | Ours | Beside | Ratio | Reach |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        commands.start_up(Path(scratch), 3 * asked.repeats)
        for accounts in (asked.accounts // 10, asked.accounts):
            folder = Path(scratch, str(accounts))
            write_city(folder, accounts, asked.seed)
            label = f"{accounts * RESULTS_PER_ACCOUNT:,} results"
            with databases(folder, asked.postgres) as new_database:
                city = commands.import_and_bill(folder, new_database, label, asked.repeats)
                if accounts == asked.accounts:
                    pages.time_pages(folder, city, label, asked.repeats)
                    empty = commands.without_results(folder, new_database)
                    crowd.work_during_an_import(folder, empty, label)


main()
