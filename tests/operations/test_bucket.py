"""A bucket that is absent, lacks a file, or never answers."""

import io
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread

import pytest
from django.core.files.storage import default_storage

from assessments.access.models import StoredFile
from assessments.access.storage import StoreUnavailable
from assessments.governance.replay import Verifier
from tests.operations.services import LOOPBACK, Silent, object_store


@pytest.fixture(scope="module")
def store():
    with object_store("files") as (variables, client):
        yield variables, client


@pytest.fixture
def use(store, settings):
    def bucket(name, endpoint=store[0]["COALFACE_S3_ENDPOINT"], seconds=30):
        options = {"bucket_name": name, "endpoint_url": endpoint, "seconds": seconds}
        files = {"BACKEND": "assessments.access.buckets.Bucket", "OPTIONS": options}
        settings.STORAGES = {**settings.STORAGES, "default": files}

    return bucket


def test_a_bucket_that_does_not_exist_is_not_ready_and_is_not_a_lost_file(use, client, db):
    use("files")
    file = StoredFile.keep(io.BytesIO(b"A report"))
    assert (client.get("/ready/").status_code, file.read()) == (200, b"A report")
    default_storage.delete(file.path)
    assert list(Verifier().stored_files()) == [f"The stored file {file.path} is missing."]
    use("misspelt")
    reply = client.get("/ready/")
    assert (reply.status_code, reply.json()["files"]) == (503, False)
    with pytest.raises(StoreUnavailable, match="The bucket misspelt does not exist"):
        list(Verifier().stored_files())


@pytest.mark.slow
def test_a_store_that_hangs_is_tried_twice_and_then_left_alone(use, client, db):
    with Silent() as server:
        use("files", f"http://{LOOPBACK}:{server.port}", seconds=0.2)
        for _ in range(5):
            assert client.get("/ready/").status_code == 503
            with pytest.raises(StoreUnavailable, match="does not answer"):
                StoredFile.keep(io.BytesIO(b"A report"))
        server.listener.setblocking(False)
        for _ in range(2):
            server.listener.accept()[0].close()
        with pytest.raises(BlockingIOError):
            server.listener.accept()


def test_a_server_that_is_no_store_is_named_as_the_fault(use, client, db):
    class Agreeable(BaseHTTPRequestHandler):
        def do_HEAD(self):
            self.send_response_only(200)
            self.end_headers()

        do_GET = do_HEAD

    file = StoredFile.keep(io.BytesIO(b"A report"))
    with HTTPServer((LOOPBACK, 0), Agreeable) as server:
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        use("files", f"http://{LOOPBACK}:{server.server_port}")
        assert client.get("/ready/").status_code == 503
        with pytest.raises(StoreUnavailable, match="Is it S3"):
            file.read()
        server.shutdown()


def test_backup_and_verify_say_in_one_line_that_the_bucket_is_wrong(installation, store):
    StoredFile.keep(io.BytesIO(b"A report"))
    installation.environment |= store[0] | {"COALFACE_S3_BUCKET": "misspelt"}
    for command in (("backup", "backup.zip"), ("verify",)):
        done = installation.run(*command, check=False)
        assert (done.returncode, done.stderr) == (
            1,
            "Coalface: The bucket misspelt does not exist.\n",
        )
    assert not list(installation.home.glob("*.zip"))
