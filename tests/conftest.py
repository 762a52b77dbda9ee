import json
import logging
import signal
import subprocess
import sys
from dataclasses import replace
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

import rackzone as rz
from rackzone.cli import main, terminal
from rackzone.messages import in_terminal, speaking
from rackzone.runtime.threads import job_count
from studies.aisles import reference

settings.register_profile("quick", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
settings.load_profile("quick")


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    return job_count(None)


@pytest.fixture(autouse=True, scope="session")
def terminal_words():
    """Most tests check what a command would say, without starting one. test_messages.py checks the API's words."""
    with speaking(in_terminal):
        yield


class Run(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


@pytest.fixture(scope="session")
def aisle():
    return reference()


@pytest.fixture(scope="session")
def result(aisle):
    """The default run on the reference aisle, with the paper's layout as today's."""
    return rz.optimize(replace(aisle, layout=rz.Layout([(114, 14), (114, 35)])))


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Run a command in this process, in a folder that holds aisle.toml and the synthetic orders."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(logging.getLogger("rackzone"), "handlers", [])

    def run(command, *more):
        monkeypatch.setattr(sys, "argv", ["rackzone", *command.split(), *more])
        terminal.console.cache_clear()
        logging.getLogger("rackzone").handlers.clear()
        with pytest.raises(SystemExit) as stop:
            main()
        return Run(stop.value.code or 0, *capsys.readouterr())

    run("init --with-orders")
    return run


@pytest.fixture
def start(cli):
    """Start a command as its own process, in the same folder. It is killed if the test leaves it running."""
    started = []

    def start(command, *more, **options):
        started.append(
            subprocess.Popen(
                [sys.executable, "-m", "rackzone", *command.split(), *more],
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                text=True,
                # A test run in the background inherits an ignored SIGINT.
                preexec_fn=None if sys.platform == "win32" else lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
                **options,
            )
        )
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.__exit__(None, None, None)
