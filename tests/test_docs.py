"""The manual's examples run, its links lead somewhere, and its reference is complete."""

import re
import shlex
from pathlib import Path

import matplotlib
import pytest

import rackzone as rz
from tests import public_surface

ROOT = Path(__file__).parents[1]
PAGES = {path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]}
WITH_EXAMPLES = [
    path for path, text in PAGES.items() if re.search(r"^rackzone [a-z]+ [a-z-]+[._-]|^```python", text, re.M)
]


def named_in_reference():
    return set(re.findall(r"[\w-]+", " ".join(text for path, text in PAGES.items() if path.parent.name == "reference")))


def keys_of(value):
    if isinstance(value, list):
        return {key for item in value for key in keys_of(item)}
    return set(value) | keys_of(list(value.values())) if isinstance(value, dict) else set()


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda path: path.name)
def test_examples_run_and_print_what_is_shown(page, cli, tmp_path):
    matplotlib.use("agg")
    names, printed = {}, ""
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", PAGES[page], re.M | re.S):
        if language == "python":
            exec(block, names)
        elif language == "text":
            assert set(block.splitlines()) <= {"…", *map(str.rstrip, printed.splitlines())}
        for line in block.splitlines() if language == "sh" else ():
            if line.startswith("rackzone init") and (page.name != "README.md" or "--example" not in line):
                for path in tmp_path.iterdir():
                    path.unlink()
            if re.match("rackzone (?!serve)", line) and "postgresql://" not in line:
                code, printed, errors = cli(*shlex.split(line, comments=True)[1:])
                assert code == 0, errors


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"]\((?!https:)([^)#]*)#?([^)]*)\)", PAGES[page]):
        target = (page.parent / file).resolve() if file else page
        assert target.exists()
        headings = re.findall(r"^#+ (.*)", PAGES.get(target, ""), re.M)
        assert not anchor or anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]


def test_the_reference_names_every_function_flag_and_key(cli, result):
    assert set(rz.__all__) <= named_in_reference()
    flags = {line.split()[-1] for line in public_surface.flags()}
    assert {flag for flag in flags if flag.startswith("--") and not flag.startswith("--no-")} <= named_in_reference()
    commands = ("evaluate aisle.toml", "simulate aisle.toml --cycles 100", "classify synthetic_orders.csv")
    documents = [result.to_dict(), *(cli(command, "--json").json for command in commands)]
    assert keys_of(documents) <= named_in_reference()
