import json
import os
import socket
import threading
import urllib.request
import uuid
from pathlib import Path
from wsgiref.simple_server import make_server

import pytest
import sqlalchemy

from rackzone.runtime.storage import open_storage
from tests.studies.test_study import LONG, finished, trials, wait_for


@pytest.fixture
def database():
    """The URL of a new, empty database."""
    server = os.environ.get("RACKZONE_TEST_POSTGRES")
    if not server:
        assert not os.environ.get("RACKZONE_TEST_ALL")
        pytest.skip("no PostgreSQL server: set RACKZONE_TEST_POSTGRES to a postgresql:// URL to test against one")
    url, name = sqlalchemy.make_url(server), f"rackzone_{uuid.uuid4().hex}"
    engine = sqlalchemy.create_engine(url.set(drivername="postgresql+psycopg"), isolation_level="AUTOCOMMIT")
    with engine.connect() as connection:
        connection.execute(sqlalchemy.text(f"CREATE DATABASE {name}"))
        yield url.set(database=name).render_as_string(hide_password=False)
        connection.execute(sqlalchemy.text(f"DROP DATABASE {name} WITH (FORCE)"))
    engine.dispose()


def test_two_workers_share_a_study_and_one_may_die(database, cli, start):
    doomed, survivor = (start(f"{LONG} --jobs 1 --out {name} --storage", database) for name in ("doomed", "survivor"))
    assert any("Optimising" in line for line in doomed.stderr)
    wait_for(lambda: [trial.state.name for trial in trials(database)].count("RUNNING") == 2, doomed)
    doomed.kill()
    printed = "".join(survivor.communicate(timeout=300))
    assert survivor.returncode == 0, printed

    cli(f"{LONG} --jobs 1 --out alone")
    assert Path("survivor/results.csv").read_bytes() == Path("alone/results.csv").read_bytes()
    assert sorted(finished(database)) == list(range(24))
    assert len({str(trial.params) for trial in trials(database) if trial.value}) == 24
    saved = "".join(path.read_text() for path in Path("survivor").iterdir())
    assert f":{sqlalchemy.make_url(database).password}@" not in printed + saved


def test_two_workers_share_one_optimize_and_the_dashboard_opens_it(database, start):
    command = "optimize aisle.toml --orders synthetic_orders.csv --zones 4 --trials 60 --no-simulate --json --storage"
    workers = [start(command, database) for _ in range(2)]
    answers = [json.loads(worker.communicate(timeout=300)[0])["throughput"] for worker in workers]
    assert answers[0] == pytest.approx(answers[1], rel=1e-4)
    assert 60 <= len(finished(database)) <= 61  # both may start the last trial

    dashboard = pytest.importorskip("optuna_dashboard")
    with open_storage(database) as storage, make_server("127.0.0.1", 0, dashboard.wsgi(storage)) as server:
        threading.Thread(target=server.handle_request).start()
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(f"http://127.0.0.1:{server.server_port}/api/studies/1") as reply:
            assert len(json.load(reply)["trials"]) >= 60


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://me:hush-hush@127.0.0.1:{port}/db",
        "postgresql://me@127.0.0.1:{port}/db?password=hush-hush",
        "postgresql://me:hush@hush@127.0.0.1:{port}/db",
        "postgresql:/me:hush-hush@127.0.0.1:{port}/db",
        "mysql://me:hush-hush@127.0.0.1:{port}/db",
    ],
)
def test_an_unreachable_server_is_named_without_its_password(cli, url):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        run = cli("study aisle.toml --vary rack.tiers=10 --out s --storage", url.format(port=closed.getsockname()[1]))
    assert run.code == 2 and "storage:" in run.err
    assert "hush" not in run.out + run.err and all(name.startswith(("aisle.", "synthetic_")) for name in os.listdir())


@pytest.mark.parametrize("command", ["optimize", "optimize aisle.toml", "optimize aisle.toml --out"])
def test_a_url_in_the_wrong_place_is_not_repeated(cli, command):
    run = cli(command, "postgresql://me:hush@127.0.0.1/db")
    assert run.code == 2 and "Only --storage" in run.err and "hush" not in run.err
