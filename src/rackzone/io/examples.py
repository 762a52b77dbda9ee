"""Copy a commented example to start from."""

from importlib import resources
from pathlib import Path

from rackzone.errors import InputError, suggest
from rackzone.io.files import Writer, write_together
from rackzone.values.validation import word

EXAMPLES = {"paper": "aisle.toml", "modern": "modern.toml"}
SAMPLE_ORDERS = "synthetic_orders.csv"


def write_example(path: Path, with_orders: bool, example: str) -> list[Path]:
    """Copy an example to `path`, and the synthetic orders beside it if asked. Overwrites nothing."""
    if word(example) not in EXAMPLES:
        raise InputError(f"--example: {example!r} is unknown. {suggest(example, EXAMPLES)}")
    sources = {path.name: EXAMPLES[word(example)]} | ({SAMPLE_ORDERS: SAMPLE_ORDERS} if with_orders else {})
    targets = [path.parent / name for name in sources]
    for target in targets:
        if target.exists() or target.is_symlink():
            raise InputError(f"{target}: it exists already, and is left as it is. Give another name, or move it.")

    def copier(source: str) -> Writer:
        return lambda file: file.write_bytes((resources.files("rackzone") / "examples" / source).read_bytes())

    write_together(path.parent, {name: copier(source) for name, source in sources.items()})
    return targets
