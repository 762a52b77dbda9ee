import importlib
import sys
from pathlib import Path

import pandas as pd
import pytest

import rackzone as rz
import studies
from studies.synthetic_orders import BUNDLED, order_lines

SCRIPTS = [path.stem for path in Path(studies.__file__).parent.glob("*.py") if "def main(" in path.read_text("utf-8")]


@pytest.mark.parametrize("name", sorted(SCRIPTS))
def test_the_quick_mode_writes_a_table_and_a_plot(name, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", [name, "--quick", "--out", str(tmp_path)])
    importlib.import_module(f"studies.{name}").main()
    assert not pd.read_csv(tmp_path / f"{name}.csv").empty
    assert (tmp_path / f"{name}.png").read_bytes().startswith(b"\x89PNG")


def test_the_bundled_orders_are_the_generated_ones():
    bundled = pd.read_csv(Path(rz.__file__).parent / "examples" / "synthetic_orders.csv")
    assert bundled.to_numpy().tolist() == order_lines(*BUNDLED).to_numpy().tolist()
