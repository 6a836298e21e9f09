"""One JSON object a line. An exception's message can quote a source, so it is left out."""

import json
import logging
import re
import traceback
from datetime import UTC, datetime

_EXTRAS = ("job", "kind", "seconds", "status_code")
_OURS = ("assessments.", "portal.")
_PLACEHOLDER = re.compile(r"%(\(\w+\))?[sdr]")


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": _message(record),
            **{name: getattr(record, name) for name in _EXTRAS if hasattr(record, name)},
        }
        if match := getattr(getattr(record, "request", None), "resolver_match", None):
            line["route"] = match.route
        if record.exc_info and record.exc_info[0]:
            line["error"] = record.exc_info[0].__name__
            line["where"] = [
                f"{frame.filename}:{frame.lineno}"
                for frame in traceback.extract_tb(record.exc_info[2])
            ]
        return json.dumps(line, default=str)


def _message(record: logging.LogRecord) -> str:
    """Libraries fill a failure's message with the exception, or a path that may hold a token."""
    if record.name == "django.request":
        return "A request failed"
    if record.name == "gunicorn.error" and record.getMessage().startswith("Invalid request"):
        return "A request could not be read"
    if record.exc_info and not record.name.startswith(_OURS):
        return _PLACEHOLDER.sub("...", record.msg) if record.args else "An error was caught"
    return record.getMessage()
