from ipaddress import ip_network

import pytest

from tests.portal.push.servers import Receiver, SftpServer


@pytest.fixture
def loopback_allowed(settings):
    settings.PUSH_ALLOWED_NETWORKS = [ip_network("127.0.0.1/32")]


@pytest.fixture
def receiver(loopback_allowed):
    with Receiver() as started:
        yield started


@pytest.fixture
def sftp_server(loopback_allowed, tmp_path):
    with SftpServer(tmp_path) as started:
        yield started
