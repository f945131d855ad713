"""Writing a file whole or not at all. Every file that the product makes is written here."""

import os
import shutil
import stat
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from lab import InputError, Problem

_MOST_LINKS = 40


def write_whole(path: Path, content: bytes, *, force: bool = False) -> None:
    with whole_file(path, force=force) as draft:
        draft.write_bytes(content)


@contextmanager
def whole_file(path: Path, *, force: bool = False, private: bool = False) -> Iterator[Path]:
    """Give the path of a draft, which becomes `path` if the block ends without an error.

    A file is replaced only with `force`. It keeps its permissions, unless the draft is `private`.
    A link stays a link, and a pipe or a device is sent the finished draft.
    """
    try:
        if is_stream(path):
            with _draft_in(None) as draft:
                yield draft
                _send(draft, path)
            return
        target = Path(os.path.realpath(path))
        _refuse_to_replace(path, target, force=force)
        with _draft_in(target.parent) as draft:
            yield draft
            _flush(draft)
            if private:
                draft.chmod(0o600)
            elif target.exists():
                _copy_permissions(target, draft)
            _put_in_place(draft, target, force=force)
    except FileExistsError:
        raise InputError(Problem(str(path), "exists already; --force replaces it")) from None
    except OSError as error:
        if error.errno is None:  # The block's own account of something else, such as a database.
            raise
        raise InputError(Problem(str(path), f"cannot be written ({error.strerror})")) from None


def descriptor_of(path: Path) -> int | None:
    """The open file that a path stands for: 1 for /dev/stdout, wherever that is redirected."""
    descriptors = os.path.realpath("/dev/fd")
    for _ in range(_MOST_LINKS):
        if path.name.isdecimal() and os.path.realpath(path.parent) == descriptors:
            return int(path.name)
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def is_stream(path: Path) -> bool:
    """A pipe or a device, from which nothing that is written can be taken back."""
    return descriptor_of(path) is not None or path.is_fifo() or path.is_char_device()


def _refuse_to_replace(path: Path, target: Path, *, force: bool) -> None:
    if not os.path.lexists(path):
        return
    if target.exists() and not target.is_file():
        raise InputError(Problem(str(path), "is not a file; give the name of one"))
    if Path(f"{target}-wal").exists():  # SQLite would apply that log to the new file.
        raise InputError(Problem(str(path), "is a database in use; give another name"))
    if not force:
        raise FileExistsError
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError(Problem(str(path), "is read-only; give another name"))


@contextmanager
def _draft_in(parent: Path | None) -> Iterator[Path]:
    """In a folder of its own, so that whatever is made beside the draft goes with it."""
    with tempfile.TemporaryDirectory(prefix=".overstrength-", dir=parent) as folder:
        yield Path(folder, "draft")


def _send(draft: Path, stream: Path) -> None:
    # Opening /dev/stdout again would lose its place in a file that it is redirected to.
    open_already = descriptor_of(stream)
    descriptor = os.open(stream, os.O_WRONLY) if open_already is None else os.dup(open_already)
    with os.fdopen(descriptor, "wb") as target, draft.open("rb") as source:
        shutil.copyfileobj(source, target)


def _flush(draft: Path) -> None:
    """A full network disk may say so only now, and a power cut must not leave an empty file."""
    with draft.open("r+b") as file:
        os.fsync(file.fileno())


def _copy_permissions(old: Path, draft: Path) -> None:
    """Its group and its owner too, as far as this user may give a file away."""
    status = old.stat()
    with suppress(OSError):
        draft.chmod(stat.S_IMODE(status.st_mode))
        if hasattr(os, "chown"):
            os.chown(draft, -1, status.st_gid)
            os.chown(draft, status.st_uid, -1)


def _put_in_place(draft: Path, target: Path, *, force: bool) -> None:
    if force:
        draft.replace(target)
        return
    try:
        target.hardlink_to(draft)  # Unlike renaming, it fails if the name has been taken meanwhile.
    except OSError:
        if target.exists():
            raise FileExistsError from None
        draft.replace(target)  # Some disks, such as a memory stick, have no hard links.
