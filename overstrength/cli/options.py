"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

PeriodOption = Annotated[
    str, typer.Option(help="A month (2025-06), a year, a quarter, or 2025-05-15..2025-06-14.")
]
OutputOption = Annotated[
    Path | None, typer.Option("--output", "-o", help="Write to this file, which must be new.")
]
ForceOption = Annotated[bool, typer.Option("--force", help="Replace what is there.")]


def pairs(option: str, given: list[str] | None) -> dict[str, str]:
    """Read an option that is repeated as KEY=VALUE."""
    from lab import InputError, Problem

    found: dict[str, str] = {}
    for item in given or ():
        key, equals, value = (part.strip() for part in item.partition("="))
        if not (key and equals):
            raise InputError(Problem(option, f'"{item}" should be written KEY=VALUE'))
        if found.setdefault(key, value) != value:
            raise InputError(Problem(option, f'"{key}" is given twice'))
    return found


def save(content: str | bytes, path: Path | None, *, force: bool = False) -> None:
    """Write to a file, or text to standard output. Nothing is replaced unasked."""
    from lab import InputError, Problem

    if path is None:
        typer.echo(content, nl=False)
        return
    try:
        with path.open("wb" if force else "xb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
    except FileExistsError:
        raise InputError(Problem(str(path), "exists already; --force replaces it")) from None
    except OSError as error:
        raise InputError(Problem(str(path), f"cannot be written ({error.strerror})")) from None
    typer.echo(f"Wrote {path}", err=True)
