"""Copy a commented example to start from, with made-up orders and stock to try it on."""

import tomllib
from importlib import resources
from pathlib import Path

from rackzone.errors import InputError, suggest
from rackzone.io.files import write_together
from rackzone.values.validation import word

EXAMPLES = {"paper": "aisle.toml", "modern": "modern.toml"}
SAMPLE_ORDERS, SAMPLE_STOCK = "synthetic_orders.csv", "synthetic_stock.csv"


def write_example(path: Path, with_orders: bool, example: str) -> list[Path]:
    """Copy an example to `path`, and the synthetic orders and stock beside it if asked. Overwrites nothing."""
    if (name := word(example)) not in EXAMPLES:
        raise InputError(f"--example: {example!r} is unknown. {suggest(example, EXAMPLES)}")
    contents = {path.name: _bundled(EXAMPLES[name])}
    if with_orders:
        contents |= {SAMPLE_ORDERS: _bundled(SAMPLE_ORDERS), SAMPLE_STOCK: example_stock(name).encode()}
    targets = [path.parent / file for file in contents]
    for target in targets:
        if target.exists() or target.is_symlink():
            raise InputError(f"{target}: it exists already, and is left as it is. Give another name, or move it.")
    write_together(path.parent, dict.fromkeys(contents, lambda file: file.write_bytes(contents[file.name])))
    return targets


def example_stock(example: str = "paper") -> str:
    """A WMS's export as CSV: the synthetic orders' SKUs at random in an example's rack, and a few rows outside it."""
    import numpy as np

    from rackzone.values.location_code import LocationCode
    from rackzone.values.placed_stock import FIRST_SLOT, rack_shape
    from rackzone.values.rack import Rack

    rack = Rack(**tomllib.loads(_bundled(EXAMPLES[example]).decode())["rack"])
    skus = sorted({line.split(",")[1] for line in _bundled(SAMPLE_ORDERS).decode().splitlines()[1:]})
    random = np.random.RandomState(0)  # unlike default_rng's, its numbers are the same in every NumPy
    taken = np.sort(random.random_sample((rack.slots // rack.depth, rack.depth)) < rack.fill)  # from the back
    slots = np.stack(np.nonzero(taken.reshape(rack_shape(rack))), axis=1) + FIRST_SLOT
    bulk = random.lognormal(0, 1.2, len(skus))
    held = np.append(np.arange(len(skus)), random.choice(len(skus), len(slots) - len(skus), p=bulk / bulk.sum()))
    places = [*map(LocationCode(rack.location_code or "", rack.side_codes).encode, slots.tolist()), "DOCK-1", "DOCK-2"]
    rows = zip(places, [*random.permutation(held).tolist(), 0, 1], strict=True)
    return "location,sku\n" + "".join(f"{place},{skus[sku]}\n" for place, sku in rows)


def _bundled(name: str) -> bytes:
    return (resources.files("rackzone") / "examples" / name).read_bytes()
