"""What only a real process shows: its imports, its signals, its console and its cache."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import rackzone as rz

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and paths")


@pytest.mark.parametrize("command", ["--help", "optimize --help"])
def test_help_loads_nothing_heavy(command):
    arguments = [sys.executable, "-X", "importtime", "-m", "rackzone", *command.split()]
    run = subprocess.run(arguments, capture_output=True, text=True, check=True)
    loaded = {line.split("|")[-1].strip() for line in run.stderr.splitlines()}
    assert "typer" in loaded and not loaded & {"numba", "pandas", "optuna", "matplotlib"}


def test_a_command_does_not_wait_for_scipy(cli):
    cli("evaluate aisle.toml")
    arguments = [sys.executable, "-X", "importtime", "-m", "rackzone", "evaluate", "aisle.toml"]
    run = subprocess.run(arguments, capture_output=True, text=True, check=True)
    assert run.stdout.startswith("474.1") and "numba.core" in run.stderr and "scipy.linalg._basic" not in run.stderr


def test_every_public_name_loads_and_is_typed():
    source = Path(rz.__file__).with_suffix(".pyi").read_text()
    assert all(getattr(rz, name).__doc__ and f"import {name} as {name}" in source for name in rz.__all__)


@posix
def test_ctrl_c_gives_the_best_so_far(start):
    process = start("optimize aisle.toml --trials 1000000 --no-prove --json")
    assert any("Searching layouts" in line for line in process.stderr)
    process.send_signal(signal.SIGINT)
    found = json.loads(process.communicate(timeout=120)[0])
    assert (process.returncode, found["stopped"], found["proven_optimal"]) == (0, "interrupt", False)
    assert found["throughput"] > 550


@posix
def test_ctrl_c_ends_a_long_simulation(cli, start):
    cli("simulate aisle.toml --cycles 100")
    process = start("simulate aisle.toml --cycles 1000000000000")
    time.sleep(5)
    process.send_signal(signal.SIGINT)
    assert "Traceback" not in process.communicate(timeout=60)[1] and process.returncode == 130


def test_files_are_written_though_nobody_reads_the_output(start):
    process = start("optimize aisle.toml --no-simulate --out results")
    process.stdout.close()
    process.wait(timeout=120)
    assert Path("results/report.html").exists()


@posix
def test_the_first_run_says_that_it_compiles_even_without_a_home(start, tmp_path):
    blocked = str(tmp_path / "aisle.toml" / "home")  # below a file, where even root cannot write
    places = {"HOME": blocked, "XDG_CACHE_HOME": blocked, "NUMBA_CACHE_DIR": blocked, "TMPDIR": str(tmp_path)}
    first, second = (start("evaluate aisle.toml", env=os.environ | places).communicate() for _ in range(2))
    assert first[0] == second[0] and first[0].startswith("474.1 totes/h")
    assert "compiling" in first[1] and "compiling" not in second[1]


def test_an_ascii_console_gets_stand_ins(start):
    out, _ = start("simulate aisle.toml --cycles 1000", env=os.environ | {"PYTHONIOENCODING": "ascii"}).communicate()
    assert "+/-" in out and "100 x 16 m" in out
