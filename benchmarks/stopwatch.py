"""Runs a command, and writes its seconds and peak kilobytes to a file.

It is a small process of its own because a child inherits its parent's peak memory.
"""

import resource
import subprocess
import sys
import time
from pathlib import Path

if __name__ == "__main__":
    readings, *command = sys.argv[1:]
    started = time.perf_counter()
    status = subprocess.call(command)
    seconds = time.perf_counter() - started
    Path(readings).write_text(f"{seconds} {resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss}")
    sys.exit(status)
