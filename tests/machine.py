"""Machines with something wrong: a full disk, missing rights, a database server that stops."""

import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import pytest

from tests.command import Outcome

_IS_POSIX = os.name == "posix"
_IS_ROOT = _IS_POSIX and os.geteuid() == 0
_OBEYING_PERMISSIONS = ["setpriv", "--bounding-set=-dac_override,-dac_read_search,-fowner"]


def _root_can_obey_permissions():
    if not shutil.which("setpriv"):
        return False
    return subprocess.run([*_OBEYING_PERMISSIONS, "true"], capture_output=True).returncode == 0


_PREFIX = _OBEYING_PERMISSIONS if _IS_ROOT and _root_can_obey_permissions() else []

needs_limits = pytest.mark.skipif(not _IS_POSIX, reason="needs POSIX resource limits")
needs_permissions = pytest.mark.skipif(
    not _IS_POSIX or (_IS_ROOT and not _PREFIX), reason="needs file permissions that bind this user"
)
needs_root = pytest.mark.skipif(not _PREFIX, reason="needs to make a file that is another user's")


def command(*words, largest_file=None, stdout=subprocess.PIPE, program=("-m", "overstrength")):
    """Run the command in a process of its own, which file permissions bind even if it is root's."""

    def fill_the_disk():
        import resource

        resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file, largest_file))

    done = subprocess.run(
        [*_PREFIX, sys.executable, "-B", *program, *map(str, words)],
        stdout=stdout,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=fill_the_disk if largest_file else None,
    )
    assert "Traceback" not in done.stderr
    return Outcome(done.returncode, done.stdout, done.stderr)


@dataclass(frozen=True)
class PostgresqlServer:
    programs: Path
    folder: Path

    def url(self, database, role="tests"):
        return f"postgresql://{role}@/{database}?host={self.folder}"

    def start(self):
        options = f"-c listen_addresses='' -c unix_socket_directories={self.folder} -c fsync=off"
        self.run("pg_ctl", "-D", "data", "-l", "log", "-o", options, "-w", "start")

    def stop(self):
        self.run("pg_ctl", "-D", "data", "-m", "fast", "-w", "stop")

    def execute(self, statement, database="postgres"):
        self.run("psql", "-X", self.url(database), "-c", statement)

    def run(self, program, *arguments):
        as_its_owner = ["runuser", "-u", "postgres", "--"] if _IS_ROOT else []
        words = [*as_its_owner, self.programs / program, *arguments]
        subprocess.run(words, cwd=self.folder, check=True, stdout=subprocess.DEVNULL)


@contextmanager
def postgresql_server():
    """A server of the test's own, on a socket in a new folder, to stop or to set up badly."""
    installed = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    if not (installed and os.environ.get("OVERSTRENGTH_TEST_POSTGRES")):
        pytest.skip(
            "needs OVERSTRENGTH_TEST_POSTGRES, and the server's programs as Debian has them"
        )
    with tempfile.TemporaryDirectory() as folder:
        if _IS_ROOT:
            shutil.chown(folder, "postgres")
        server = PostgresqlServer(installed[-1].parent, Path(folder))
        server.run("initdb", "data", "-Utests", "-Atrust", "-EUTF8", "--no-locale", "--no-sync")
        server.start()
        try:
            yield server
        finally:
            if Path(folder, "data", "postmaster.pid").exists():
                server.stop()
