"""Timing whole processes, and places to put their databases."""

import subprocess
import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import text

from overstrength.store.database import connect

OURS = (sys.executable, "-m", "overstrength")
ANALYST = (sys.executable, Path(__file__).with_name("analyst.py"))

NewDatabase = Callable[[], str]


@dataclass(frozen=True, order=True)
class Run:
    seconds: float
    megabytes: float
    output: Path


def run(*command: str | Path, folder: Path) -> Run:
    """Run a process to its end, with its output in a file. A failure stops the benchmark."""
    output, readings = folder / "output.txt", folder / "readings.txt"
    stopwatch = (sys.executable, Path(__file__).with_name("stopwatch.py"), readings)
    with output.open("wb") as out:
        done = subprocess.run(
            (*stopwatch, *command), stdout=out, stderr=subprocess.PIPE, cwd=folder
        )
    if done.returncode:
        raise SystemExit(f"{' '.join(map(str, command))} failed:\n{done.stderr.decode()}")
    seconds, kilobytes = map(float, readings.read_text().split())
    return Run(seconds, kilobytes / 1024, output)


def best_of(repeats: int, *contestants: Callable[[], Run]) -> list[Run]:
    """Each contestant's quickest run. They take turns, so that a busy spell falls on them all."""
    rounds = [[contestant() for contestant in contestants] for _ in range(repeats)]
    return [min(runs) for runs in zip(*rounds, strict=True)]


def report(work: str, ours: Run, theirs: Run, reach: str) -> None:
    figures = f"{ours.seconds:.2f} s, {ours.megabytes:,.0f} MB | {theirs.seconds:.2f} s"
    print(f"| {work} | {figures} | {ours.seconds / theirs.seconds:.1f} | {reach} |", flush=True)


@contextmanager
def databases(folder: Path, postgres: str = "") -> Iterator[NewDatabase]:
    """Makes SQLite files in a folder, or schemas on a server that are dropped afterwards."""
    if not postgres:
        yield lambda: str(folder / f"{uuid.uuid4().hex}.db")
        return
    server, schemas = connect(postgres), []

    def execute(statement: str) -> None:
        with server.engine.begin() as connection:
            connection.execute(text(statement))

    def new_schema() -> str:
        schemas.append(f"scratch_{uuid.uuid4().hex}")
        execute(f"CREATE SCHEMA {schemas[-1]}")
        return f"{postgres}{'&' if '?' in postgres else '?'}options=-csearch_path={schemas[-1]}"

    try:
        yield new_schema
    finally:
        for schema in schemas:
            execute(f"DROP SCHEMA {schema} CASCADE")
        server.close()
