"""Copy a commented example to start from, with made-up orders and stock to try it on."""

import tomllib
from importlib import resources
from pathlib import Path

from rackzone.errors import InputError, suggest
from rackzone.io.files import write_together
from rackzone.values.validation import word

EXAMPLES = {  # those that have a rack
    "paper": "aisle.toml",
    "modern": "modern.toml",
    "two-lifts": "two-lifts.toml",
    "own-codes": "own-codes.toml",
}
TENDER = "tender"  # the example for `design`
_FILES = EXAMPLES | {TENDER: "tender.toml"}
SAMPLE_ORDERS, SAMPLE_STOCK = "synthetic_orders.csv", "synthetic_stock.csv"


def write_example(path: Path, with_orders: bool, example: str) -> list[Path]:
    """Copy an example to `path`, and the synthetic orders and stock beside it if asked. No file is overwritten."""
    if (name := word(example)) not in _FILES:
        raise InputError(f"--example: {example!r} is unknown. {suggest(example, _FILES)}")
    contents = {path.name: _bundled(_FILES[name])}
    if with_orders:
        stock = example_stock() if name == TENDER else example_stock(name)  # a tender's stock is in an older rack
        contents |= {SAMPLE_ORDERS: _bundled(SAMPLE_ORDERS), SAMPLE_STOCK: stock.encode()}
    targets = [path.parent / file for file in contents]
    for target in targets:
        if target.exists() or target.is_symlink():
            raise InputError(f"{target}: it exists already, and is left as it is. Give another name, or move it.")
    write_together(path.parent, dict.fromkeys(contents, lambda file: file.write_bytes(contents[file.name])))
    return targets


def first_command(example: str) -> str:
    """The command to try on an example."""
    return "design" if word(example) == TENDER else "optimize"


def example_stock(example: str = "paper") -> str:
    """A made-up stock export, as CSV text. The synthetic orders' SKUs lie at random in an example's rack.

    Two rows are at a dock outside the rack, as some are in any real export.
    """
    import numpy as np

    from rackzone.values.rack import Rack

    rack = Rack(**tomllib.loads(_bundled(EXAMPLES[example]).decode())["rack"])
    skus = sorted({line.split(",")[1] for line in _bundled(SAMPLE_ORDERS).decode().splitlines()[1:]})
    random = np.random.RandomState(0)  # unlike default_rng's, its numbers are the same in every NumPy
    taken = np.sort(random.random_sample((rack.slots // rack.depth, rack.depth)) < rack.fill)  # from the back
    slots, table = np.flatnonzero(taken.ravel()), rack.location_table
    assert table is not None
    bulk = random.lognormal(0, 1.2, len(skus))
    held = np.append(np.arange(len(skus)), random.choice(len(skus), len(slots) - len(skus), p=bulk / bulk.sum()))
    places = [*table.codes(slots), "DOCK-1", "DOCK-2"]
    rows = zip(places, [*random.permutation(held).tolist(), 0, 1], strict=True)
    return "location,sku\n" + "".join(f"{place},{skus[sku]}\n" for place, sku in rows)


def _bundled(name: str) -> bytes:
    return (resources.files("rackzone") / "examples" / name).read_bytes()
