"""What every study script shares: its two flags, and saving a table and a plot."""

import argparse
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure


def parser(name: str, description: str | None) -> argparse.ArgumentParser:
    flags = argparse.ArgumentParser(prog=f"python -m studies.{name}", description=description)
    flags.add_argument("--quick", action="store_true", help="a small run, to check that it works")
    flags.add_argument("--out", type=Path, default=Path("out", name), metavar="DIR")
    return flags


def save(folder: Path, name: str, table: pd.DataFrame, figure: Figure) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    table.to_csv(folder / f"{name}.part", index=False, lineterminator="\n")
    (folder / f"{name}.part").replace(folder / f"{name}.csv")
    figure.savefig(folder / f"{name}.part", format="png", dpi=110)
    (folder / f"{name}.part").replace(folder / f"{name}.png")
    print(f"Wrote {folder / name}.csv and .png")


def show(table: pd.DataFrame, digits: int = 2) -> None:
    print(table.round(digits).to_string(index=False, na_rep="-"), end="\n\n")
