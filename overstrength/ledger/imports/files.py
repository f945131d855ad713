"""The files that people hand in, kept byte for byte."""

import zlib
from typing import Any

from lab import Upload
from overstrength.store.tables import StoredFile
from overstrength.store.work import Work


def keep(work: Work, upload: Upload, **belonging: Any) -> StoredFile:
    compressed = zlib.compress(upload.data, level=1)
    stored = StoredFile(
        name=upload.name, sha256=upload.fingerprint, compressed=compressed, **belonging
    )
    return work.add(stored)


def original(stored: StoredFile) -> Upload:
    return Upload(stored.name, zlib.decompress(stored.compressed))
