"""Run the `overstrength` command in this process, as a shell would."""

import contextlib
import io
import json
import shlex
from typing import NamedTuple
from unittest import mock

from overstrength.cli import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


def run(line, *paths):
    """Run a command line, with `paths` in place of each `{}`."""
    given = iter(paths)
    words = [str(next(given)) if word == "{}" else word for word in shlex.split(line)]
    out, err, status = io.StringIO(), io.StringIO(), 0
    with (
        mock.patch.dict("os.environ"),
        mock.patch("sys.argv", ["overstrength", *words]),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
    ):
        try:
            main()
        except SystemExit as stop:
            status = stop.code or 0
    return Outcome(status, out.getvalue(), err.getvalue())
