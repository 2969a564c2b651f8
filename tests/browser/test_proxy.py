"""A shared dashboard behind a host that passes on no cookies."""

import re
import socket
import threading
from contextlib import contextmanager, suppress
from socketserver import BaseRequestHandler, ThreadingTCPServer
from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.browser.driving import go_to, sample_url


def relay(source, target, edit=bytes):
    with suppress(OSError):
        while data := source.recv(1 << 16):
            target.sendall(edit(data))
        target.shutdown(socket.SHUT_WR)


@contextmanager
def without_cookies(url):
    """Yield the address of a loopback proxy to `url` that drops every request's cookies."""

    class Relay(BaseRequestHandler):
        def handle(self):
            with socket.create_connection(("127.0.0.1", urlsplit(url).port)) as server:
                threading.Thread(target=relay, args=(server, self.request), daemon=True).start()
                relay(self.request, server, lambda data: re.sub(rb"\r\nCookie: [^\r]*", b"", data))

    with ThreadingTCPServer(("127.0.0.1", 0), Relay) as proxy:
        proxy.daemon_threads = True
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{proxy.server_address[1]}"
        finally:
            proxy.shutdown()


def test_a_reload_is_the_same_visitor_and_another_browser_is_not(visit, server):
    with without_cookies(server.url) as url:
        page = visit(f"{url}/network?{urlsplit(sample_url(server, 'tiny')).query}")
        expect(page.get_by_role("tab", name="Map")).to_be_visible()
        go_to(page, "Saved")
        expect(page.locator(".headline")).to_contain_text("0 runs, 1 network")
        page.goto(f"{url}/saved")
        expect(page.locator(".headline")).to_contain_text("0 runs")
        assert "1 network" in page.locator(".headline").inner_text()
        other = visit(f"{url}/saved")
        expect(other.locator(".headline")).to_contain_text("0 runs, 0 networks")
        for each in (page, other):
            each.close()
