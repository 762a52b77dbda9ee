"""How `rackzone serve` starts and ends."""

import ctypes
import signal
import socket
import stat
import sys
import tempfile
import threading
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pytest

from rackzone.web import server as serving
from rackzone.web.private_folder import private_folder
from rackzone.web.server import _listen
from tests.web.conftest import PATIENCE, SLOW, Server, ledger, until

posix = pytest.mark.skipif(sys.platform == "win32", reason="it needs POSIX signals and rights")


def test_it_listens_on_loopback_only(server):
    with _listen(0) as listener:
        assert listener.getsockname()[0] == "127.0.0.1"
    assert server.host == f"127.0.0.1:{server.port}"


def test_a_port_in_use_gets_a_clear_message(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        code, out, err = cli(f"serve --no-browser --port {port}")
    assert (code, out) == (2, "") and f"--port: {port} is in use" in err


@pytest.mark.parametrize(("arguments", "named"), [("--port 70000", "--port"), ("absent.toml", "absent.toml: there")])
def test_bad_arguments_are_named(cli, arguments, named):
    code, out, err = cli(f"serve --no-browser {arguments}")
    assert (code, out) == (2, "") and named in err


@posix
def test_ctrl_c_ends_it_cleanly_in_a_search_and_removes_the_uploads(tmp_path):
    with Server(tmp_path, "--no-browser") as server, server.connect() as unfinished:
        form = server.form(SLOW, kind="orders", orders=server.upload(ledger()))
        number = server.ask("search", form=form, zones=12).json["number"]
        unfinished.request("POST", f"{server.root}api/upload?name=half.csv", b"a", {"Content-Length": "99"})
        until(lambda: server.files("half.csv"))
        assert server.ask(f"search/{number}").json["running"]
        server.process.send_signal(signal.SIGINT)
        out, err = server.process.communicate(timeout=PATIENCE)
    assert (server.process.returncode, out) == (0, "") and "Traceback" not in err and "Error" not in err
    assert not list(server.temporary.iterdir()) and not list(server.folder.iterdir())


@posix
def test_it_opens_the_given_scenario_in_a_browser_that_is_not_told_the_secret(cli, tmp_path):
    (tmp_path / "lines.csv").write_bytes(ledger())
    machines = (tmp_path / "aisle.toml").read_text().partition("\n[demand]")[0]
    demand = '[demand]\norders = "lines.csv"\nwhere = ["Movement type=Issue"]\n[layout]\nrectangles = [[50, 9]]'
    (tmp_path / "own.toml").write_text(f"{machines}\n{demand}")
    browser, told = tmp_path / "browser", tmp_path / "told"
    browser.write_text(f'#!/bin/sh\necho "$@" > "{told}"\n')
    browser.chmod(0o700)

    with Server(tmp_path, tmp_path / "own.toml", BROWSER=str(browser)) as server:
        argument = until(lambda: told.exists() and told.read_text().strip())
        doorway = tmp_path / url2pathname(urlsplit(argument).path)
        assert server.root not in argument and server.address in doorway.read_text()
        assert stat.S_IMODE(doorway.parent.stat().st_mode) == 0o700

        setup = server.ask("setup").json["work"]
        shown = server.ask("layout", form=setup["form"]).json
        assert shown["throughput"] == cli("evaluate own.toml --json").json["throughput"]
        server.upload(b"sku\nA\n")
        server.process.terminate()
        assert server.process.wait(PATIENCE) == 0
    assert (tmp_path / "lines.csv").read_bytes() == ledger() and not list(server.temporary.iterdir())


def test_a_folder_of_results_opens_with_its_history(cli, tmp_path):
    Path("zoned.toml").write_text(Path("aisle.toml").read_text() + "[layout]\nrectangles = [[80, 12]]")
    first = cli("evaluate zoned.toml --orders synthetic_orders.csv --out results --json").json
    with Server(tmp_path, tmp_path / "results" / "scenario.toml", "--no-browser") as server:
        work = server.ask("setup").json["work"]
        assert server.ask("layout", **work).json["throughput"] == pytest.approx(first["throughput"])
        Path("results/again.toml").write_bytes(server.ask("save", **work).data)
    assert cli("evaluate results/again.toml --json").json["throughput"] == pytest.approx(first["throughput"])


def test_the_uploads_of_a_killed_server_go_at_the_next_start_but_not_a_live_ones(tmp_path, monkeypatch):
    with Server(tmp_path, "--no-browser") as server:
        monkeypatch.setattr(tempfile, "tempdir", str(server.temporary))
        server.upload(ledger())
        with private_folder():
            assert server.files("lines.csv")
    with private_folder() as own:
        assert list(server.temporary.iterdir()) == [own]


def test_a_closing_windows_console_waits_for_the_clean_up(monkeypatch):
    handlers, events = [], []
    kernel = SimpleNamespace(SetConsoleCtrlHandler=lambda handler, _: handlers.append(handler))
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel), raising=False)
    monkeypatch.setattr(ctypes, "WINFUNCTYPE", ctypes.CFUNCTYPE, raising=False)
    monkeypatch.setattr(serving, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(signal, "raise_signal", events.append)
    with serving._outlasting_the_console():
        assert not handlers[0](0)  # CTRL_C_EVENT is left to Python
        closing = threading.Thread(target=lambda: events.append(handlers[0](2)))
        closing.start()
        until(lambda: events)
        events.append("cleaned up")
    closing.join()
    assert events == [signal.SIGTERM, "cleaned up", 1]
