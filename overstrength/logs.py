"""The server's log: an event to a line, with no password in it."""

import logging
import re
import traceback
from typing import Any

from overstrength.masking import masked

FORMAT = "%(asctime)s %(levelname)s %(name)s: %(message)s"

# A user name such as "ann\nINFO signed in" would otherwise pass for two events.
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")


def log_to_standard_error() -> None:
    """Log our own events, and the libraries' warnings and errors."""
    logging.setLogRecordFactory(_safe_record)  # No formatter would reach Streamlit's own handlers.
    logging.basicConfig(format=FORMAT, level=logging.WARNING)
    logging.getLogger("overstrength").setLevel(logging.INFO)


def _safe_record(*arguments: Any, **keywords: Any) -> logging.LogRecord:
    """A traceback is set off by bars, so that no text in an error can pass for an event."""
    record = logging.LogRecord(*arguments, **keywords)
    record.msg = _one_line(record.getMessage().strip())
    record.args = ()
    if record.exc_info:
        lines = "".join(traceback.format_exception(record.exc_info[1])).splitlines()
        record.exc_text = "\n".join(f"  | {_one_line(line)}" for line in lines)
    return record


def _one_line(text: str) -> str:
    return _CONTROL_CHARACTERS.sub(lambda found: ascii(found[0]).strip("'"), masked(text))
