from ipaddress import ip_network

from playwright.sync_api import expect

from portal.push import sftp
from tests.browser.test_portal import faults_of
from tests.portal.push.servers import Receiver, SftpServer, work
from tests.portal.readers import ARA, subscriber
from tests.support import history


def test_a_subscriber_sets_up_a_webhook_and_sftp(installation, log_in, settings, tmp_path):
    settings.PUSH_ALLOWED_NETWORKS = [ip_network("127.0.0.1")]
    subscriber(market=ARA)
    history((ARA, "2024-03-14", "111.00"))
    with (
        Receiver() as receiver,
        SftpServer(tmp_path) as files,
        installation.serve(
            "--only",
            "web",
            COALFACE_PUSH_ALLOW="127.0.0.1",
            COALFACE_SECRET_KEY=settings.SECRET_KEY,
        ) as server,
    ):
        page = log_in(server, "buyer")
        page.get_by_role("link", name="Account").click()
        page.get_by_role("link", name="Webhooks, SFTP").click()
        page.get_by_role("link", name="Add a webhook").click()
        page.get_by_label("Name").fill("Risk system")
        page.get_by_label("Address").fill(receiver.url)
        page.get_by_role("button", name="Save").click()
        receiver.secret = page.locator("#secret").inner_text()
        page.get_by_role("link", name="Continue").click()
        page.get_by_role("button", name="Send a test").click()
        expect(page.get_by_role("status")).to_contain_text("on its way")
        work()
        receiver.status = 503
        page.get_by_label("Prices after cursor").fill("0")
        page.get_by_role("button", name="Replay").click()
        expect(page.get_by_role("status")).to_contain_text("sent again")
        work()
        page.reload()
        for text in ("Delivered. HTTP 204.", "HTTP 503.", "Failing since", "Waiting: 1"):
            expect(page.get_by_text(text)).to_be_visible()

        page.get_by_role("link", name="All delivery").click()
        page.get_by_role("link", name="Add an SFTP server").click()
        for label, text in {
            "Name": "Back office",
            "Host": "127.0.0.1",
            "Port": str(files.port),
            "Username": "coal",
            "Host key": sftp.written(files.host_key),
        }.items():
            page.get_by_label(label, exact=True).fill(text)
        page.get_by_role("button", name="Save").click()
        files.authorised = page.locator("#login-key").inner_text()
        page.get_by_role("button", name="Send a test").click()
        expect(page.get_by_role("status")).to_contain_text("on its way")
        work()
        assert "test.txt" in files.files()
        paths = ["/delivery/", "/delivery/sftp/", "/delivery/1/", "/delivery/2/"]
        assert [fault for path in paths for fault in faults_of(page, path)] == []
