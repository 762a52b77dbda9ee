"""Servers that the tests start, each on a free loopback port and in an empty folder, and a browser to visit them."""

import http.client
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote, urlsplit

import pytest

PATIENCE = int(os.environ.get("RACKZONE_TEST_PATIENCE", 180))  # s; a first run compiles the kernels
SLOW = {"controller.lift_policy": "reroute", "controller.open_totes": "50"}  # with 12 zones; but it stops quickly


class Reply(NamedTuple):
    status: int
    data: bytes
    headers: http.client.HTTPMessage

    @property
    def text(self):
        return self.data.decode()

    @property
    def json(self):
        assert self.status == 200, self.text
        return json.loads(self.data)


class Server:
    """`rackzone serve` as its own process. All that it may write goes under `home`."""

    def __init__(self, home, *arguments, **environment):
        self.folder, self.temporary = home / "work", home / "temporary"
        for folder in (self.folder, self.temporary):
            folder.mkdir(exist_ok=True)
        self.process = subprocess.Popen(
            [sys.executable, "-m", "rackzone", "serve", *map(str, arguments)],
            cwd=self.folder,
            env=os.environ | {"TMPDIR": str(self.temporary)} | environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            # A test run in the background inherits an ignored SIGINT.
            preexec_fn=None if sys.platform == "win32" else lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        self.address = self.process.stdout.readline().strip()
        assert self.address, self.process.stderr.read()
        parts = urlsplit(self.address)
        self.host, self.port, self.root = parts.netloc, parts.port, parts.path

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.__exit__(None, None, None)

    def connect(self):
        return closing(http.client.HTTPConnection(self.host, timeout=PATIENCE))

    def request(self, path, body=None, **headers):
        with self.connect() as connection:
            connection.request("GET" if body is None else "POST", path, body, headers)
            reply = connection.getresponse()
            return Reply(reply.status, reply.read(), reply.headers)

    def ask(self, path, body=None, /, **question):
        return self.request(f"{self.root}api/{path}", json.dumps(question).encode() if question else body)

    def form(self, values=(), **parts):
        """The form that the page starts with, changed."""
        form = self.ask("setup").json["work"]["form"]
        return form | {"values": form["values"] | dict(values)} | parts

    def upload(self, data, name="lines.csv"):
        """As a form lists it."""
        return [self.ask(f"upload?name={quote(name)}", data).json]

    def finish(self, number):
        """The status that a search ends with."""
        return until(lambda: not (status := self.ask(f"search/{number}").json)["running"] and status)

    def files(self, name=None):
        """The files that the server holds, or those of one name.

        Tests must list them through this. The server removes folders while it runs, and before Python 3.12
        `Path.rglob` raises FileNotFoundError for a folder that goes between being listed and being entered.
        """
        walked = (entry for folder in (self.folder, self.temporary) for entry in os.walk(folder))
        return [Path(root, each) for root, _, names in walked for each in names if name in (None, each)]


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def ledger():
    """240 issues of 20 SKUs, and as many receipts, which favour the slow movers."""
    picks = [sku for sku, lines in enumerate([40] * 4 + [5] * 16) for _ in range(lines)]
    rows = ["Date,SKU,Quantity,Movement type"]
    for n in range(240):
        day = f"2025-03-{1 + n // 10:02}"
        rows += [f"{day},P{picks[n * 7 % 240]:02},{1 + n % 3},Issue", f"{day},P{19 - n % 4},{20 + n},Receipt"]
    return "\n".join(rows).encode()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("page"), "--no-browser") as server:
        yield server
        server.process.terminate()
        assert "Traceback" not in server.process.communicate(timeout=PATIENCE)[1]


@pytest.fixture(scope="module")
def browser():
    """For one module only: while it runs, no other test can start Playwright."""
    from playwright.sync_api import expect, sync_playwright

    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if chromium is None and not os.environ.get("RACKZONE_TEST_ALL"):
        pytest.skip("no Chromium is on the PATH, so the page is not tested in a browser")
    expect.set_options(timeout=PATIENCE * 1000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture
def tab(browser, server):
    with visit(browser, server) as tab:
        yield tab


@contextmanager
def visit(browser, server):
    """The page, showing its example. It must raise no error, and ask no one but its server."""
    from playwright.sync_api import expect

    context = browser.new_context(viewport={"width": 1440, "height": 900})
    tab, errors, requests = context.new_page(), [], []
    tab.set_default_timeout(PATIENCE * 1000)
    tab.on("pageerror", errors.append)
    tab.on("console", lambda message: "Content Security Policy" in message.text and errors.append(message.text))
    tab.on("request", lambda request: requests.append(request.url))
    tab.goto(server.address)
    expect(tab.locator("#gain")).to_contain_text("%")
    yield tab
    context.close()
    assert not errors
    assert all(url.startswith((server.address, "blob:")) for url in requests)
