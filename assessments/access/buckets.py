"""An S3 bucket as the file store. It fails soon, and with the errors that a disk would raise."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from boto3.exceptions import Boto3Error
from boto3.s3.transfer import TransferConfig
from botocore import exceptions
from botocore.config import Config
from s3transfer.exceptions import RetriesExceededError
from storages.backends.s3 import S3Storage

from assessments.access.outages import Outage
from assessments.access.storage import StoreUnavailable

_REST_SECONDS = 15
_SILENT = (exceptions.ConnectionError, exceptions.HTTPClientError, RetriesExceededError)


class Bucket(S3Storage):
    def __init__(self, *, seconds: float = 5, **options: Any) -> None:
        """`seconds` is the longest silence in one call, which is tried twice."""
        limits = Config(
            connect_timeout=seconds,
            read_timeout=seconds,
            retries={"mode": "standard", "total_max_attempts": 2},
        )
        transfers = TransferConfig(num_download_attempts=1)
        super().__init__(**{"client_config": limits, "transfer_config": transfers, **options})
        self._outage = Outage(_REST_SECONDS)

    def check(self) -> None:
        with self._reached():
            self.connection.meta.client.head_bucket(Bucket=self.bucket_name)

    def exists(self, name: str) -> bool:
        with self._reached():
            return bool(super().exists(name))

    def delete(self, name: str) -> None:
        with self._reached():
            super().delete(name)

    def _save(self, name: str, content: Any) -> str:
        with self._reached():
            return str(super()._save(name, content))

    def _open(self, name: str, mode: str = "rb") -> Any:
        try:
            with self._reached():
                opened = super()._open(name, mode)
                # Fetched now, since a failure in the middle of a reply could not be reported.
                opened.file.seek(0)
                return opened
        except FileNotFoundError:
            # S3 says the same of a file in a bucket that does not exist.
            self.check()
            raise

    @contextmanager
    def _reached(self) -> Iterator[None]:
        silent = "The file store does not answer."
        if self._outage:
            raise StoreUnavailable(silent)
        try:
            yield
        except _SILENT as error:
            self._outage.begin()
            raise StoreUnavailable(silent) from error
        except exceptions.ClientError as error:
            code = error.response.get("Error", {}).get("Code", "an error")
            cause = "does not exist" if code in ("404", "NoSuchBucket") else f"answered {code}"
            raise StoreUnavailable(f"The bucket {self.bucket_name} {cause}.") from error
        except (exceptions.BotoCoreError, Boto3Error) as error:
            raise StoreUnavailable(f"The file store cannot be used: {error}") from error
        except KeyError as error:
            # The libraries take it for granted that a reply has all that S3's would.
            raise StoreUnavailable(f"The file store's reply lacks {error}. Is it S3?") from error
