"""The public surface as lines of text: signatures, fields, flags, scenario keys and JSON keys.

`python -m tests.public_surface` adds what is new, and named in the manual, to public_surface.txt. It never removes a
line, since a program written against any release must keep working.
"""

import dataclasses
import functools
import inspect
import os
import re
import tempfile
from collections.abc import Mapping
from pathlib import Path

import typer.main

import rackzone as rz
from rackzone.cli.commands import app
from rackzone.io.examples import write_example
from rackzone.values.scenario import VALUE_KEYS

RECORD = Path(__file__).with_suffix(".txt")
TENDER = rz.Tender(slots=2_000, throughput=500, max_length=40, max_height=8)


def recorded():
    return set(RECORD.read_text(encoding="utf-8").splitlines()) if RECORD.exists() else set()


def parameters(name, function):
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.name.startswith("_") or parameter.name == "self":
            continue
        yield f"{name}({parameter.name})"
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            yield f"{name}({parameter.name}) at position {position}"
        if parameter.default is not parameter.empty:
            yield f"{name}({parameter.name}) is optional"


def python_names():
    for name in rz.__all__:
        value = getattr(rz, name)
        yield f"rz.{name}"
        if not inspect.isclass(value):
            yield from parameters(f"rz.{name}", value)
            continue
        if dataclasses.is_dataclass(value):
            yield from parameters(f"rz.{name}", value)
        fields = [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
        for field in (*fields, *getattr(value, "model_fields", ())):
            if not field.startswith("_"):
                yield from (f"rz.{name}.{field}", f"rz.{name} has the field {field}")
        for own in (base for base in value.__mro__ if base.__module__.startswith("rackzone")):
            for attribute, member in vars(own).items():
                if not attribute.startswith(("_", "model_")):
                    yield f"rz.{name}.{attribute}"
                    if inspect.isfunction(member):
                        yield from parameters(f"rz.{name}.{attribute}", member)


def flags():
    for name, command in typer.main.get_command(app).commands.items():
        for parameter in command.params:
            yield from (f"rackzone {name} {flag}" for flag in (*parameter.opts, *parameter.secondary_opts))


def json_keys(path, value):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            if path.count(".") < 3:
                yield from json_keys(f"{path}.{key}", inner)
    for item in value if isinstance(value, list) else ():
        yield from json_keys(path, item)


def inner_fields(path, value):
    """The fields of the values inside a result, whose classes have no public name."""
    if isinstance(value, Mapping):
        value = list(value.values())
    if isinstance(value, rz.Scenario | rz.Orders | rz.Layout):
        return
    if dataclasses.is_dataclass(value) or hasattr(value, "_fields"):
        names = getattr(value, "_fields", None) or [field.name for field in dataclasses.fields(value)]
        for name in (name for name in names if not name.startswith("_")):
            yield f"{path}.{name}"
            yield from inner_fields(f"{path}.{name}", getattr(value, name))
    elif isinstance(value, list | tuple):
        for item in value[:3]:
            yield from inner_fields(path, item)


def results():
    """One of each kind, from the files of `rackzone init --with-orders` in the current folder."""
    stocked = rz.load_scenario("aisle.toml", "synthetic_orders.csv", rz.OrderOptions(stock="synthetic_stock.csv"))
    plain = rz.load_scenario("aisle.toml", "synthetic_orders.csv").with_values({"rack.tiers": 12, "rack.columns": 60})
    zoned = dataclasses.replace(plain, layout=rz.Layout([(30, 4)]))
    return {
        "classify": rz.classify(plain.demand),
        "evaluate": rz.evaluate(zoned),
        "simulate": rz.simulate(zoned, cycles=1_000),
        "optimize": rz.optimize(zoned.with_values({"rack.io_height": 2.0}), 2, trials=1),
        "replay": rz.replay(zoned.with_values({"controller.lift_policy": "reroute", "controller.open_totes": 10})),
        "calibrate": rz.calibrate(
            plain.with_values({"controller.lift_policy": "turn-away", "measured.throughput": 420})
        ),
        "design": rz.design(dataclasses.replace(plain, demand=rz.Curve(0.2, 0.7), design=TENDER), 2, simulate=False),
        "reslot": rz.reslot(dataclasses.replace(stocked, layout=rz.Layout([(100, 14)])), moves=5),
    }


def surface(found):
    lines = {*python_names(), *flags(), *(f"scenario key {key}" for key in VALUE_KEYS)}
    for name, result in found.items():
        lines |= {*json_keys(f"JSON of {name}", result.to_dict()), *inner_fields(f"result of {name}", result)}
    return lines


@functools.cache
def words_of_the_manual():
    pages = " ".join(path.read_text(encoding="utf-8") for path in RECORD.parents[1].glob("docs/reference/*.md"))
    return set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", pages))))


def is_in_the_manual(line):
    """A helper that the manual does not name is no promise, even though its name has no underscore."""
    return set(re.findall(r"(?:\.|field )(\w+)", line)) <= words_of_the_manual()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        start = Path.cwd()
        os.chdir(folder)
        write_example(Path("aisle.toml"), True, "paper")
        lines = surface(results())
        os.chdir(start)
    RECORD.write_text("\n".join(sorted({*filter(is_in_the_manual, lines), *recorded()})) + "\n", encoding="utf-8")
