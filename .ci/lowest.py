"""Print pip constraints that hold each dependency at the lowest version that pyproject.toml declares."""

import re
import tomllib
from itertools import chain
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
for requirement in chain(project["dependencies"], *project["optional-dependencies"].values()):
    if bound := re.fullmatch(r"([\w-]+)(?:\[.*])?>=([\d.]+)", requirement):
        print(f"{bound[1]}=={bound[2]}")
    elif requirement in project["dependencies"] and not re.match(r"[\w-]+<[\d.]+;", requirement):  # a platform's cap
        raise SystemExit(f"pyproject.toml: write {requirement!r} as NAME>=VERSION.")
