"""The `coalface` command: Django's management commands, with the database started for them."""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from tempfile import TemporaryDirectory

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line
from django.db import OperationalError

from assessments.core.errors import Refusal
from portal import embedded
from portal.home import data_folder

_WITH_NO_DATABASE = ("help", "version", "--version")


def main() -> None:
    arguments = sys.argv[1:] or ["help"]
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))
    try:
        if arguments[0] == "demo":
            _keep_demo_apart()
        with _surroundings(arguments):
            execute_from_command_line(["coalface", *arguments])
    except (Refusal, ImproperlyConfigured) as refusal:
        sys.exit(str(refusal))
    except OperationalError as error:
        sys.exit(f"The database is not available: {str(error).splitlines()[0]}")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        sys.exit(f"{error.filename or 'Coalface'}: {error.strerror or error}")
    except KeyboardInterrupt:
        sys.exit(130)


def _surroundings(arguments: list[str]) -> AbstractContextManager[object]:
    if arguments[0] == "check_proof":
        return _no_installation()
    return embedded.running() if _needs_database(arguments) else nullcontext()


@contextmanager
def _no_installation() -> Iterator[None]:
    """Whoever checks a proof may run no agency, and should be left with no data folder."""
    _forget_settings()
    with TemporaryDirectory() as os.environ["COALFACE_HOME"]:
        yield


def _needs_database(arguments: list[str]) -> bool:
    asks_for_help = {"--help", "-h"} & set(arguments)
    return not asks_for_help and arguments[0] not in _WITH_NO_DATABASE


def _keep_demo_apart() -> None:
    """The demo has its own folder and touches none of a real installation's services."""
    home = data_folder()
    embedded.let_server_through(home)
    _forget_settings()
    os.environ["COALFACE_HOME"] = str(home / "demo")


def _forget_settings() -> None:
    for name in list(os.environ):
        if name.startswith(("COALFACE_", "EMAIL_URL", "DATABASE_URL", "CELERY_BROKER_URL")):
            del os.environ[name]
