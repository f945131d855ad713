"""Building records by the million."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Hold off the garbage collector, which would search each new record for cycles in vain."""
    # Speed: a file of 200,000 rows is read in 1.9 s instead of 2.9 s.
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        if gc.get_count()[0] > 100_000 and not gc.get_freeze_count():
            # Freezing and thawing files the new records as old, without visiting each one.
            # Speed: saves 280 ms after that file.
            gc.freeze()
            gc.unfreeze()
        gc.enable()
