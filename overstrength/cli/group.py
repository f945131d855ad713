"""What holds for every command: its usage errors show no password, and lost output is an error."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from typer import TyperException
from typer.core import TyperGroup

from overstrength.masking import masked


class Commands(TyperGroup):
    def make_context(self, *arguments: Any, **keywords: Any) -> Any:
        with _passwords_masked():
            return super().make_context(*arguments, **keywords)

    def invoke(self, ctx: Any) -> Any:
        try:
            with _passwords_masked():
                return super().invoke(ctx)
        finally:
            _flush_output()


@contextmanager
def _passwords_masked() -> Iterator[None]:
    """Typer repeats what it cannot place, such as a URL whose `--db` was left out."""
    try:
        yield
    except TyperException as error:
        if message := getattr(error, "message", ""):
            vars(error)["message"] = masked(message)
        raise


def _flush_output() -> None:
    """Meet a full disk now, while it can be reported, and not again as Python exits."""
    if sys.stdout is None:  # It was closed, as by `>&-`.
        return
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise
