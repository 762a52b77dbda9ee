"""Try an installed rackzone as a new user would. Run this in an empty folder outside the source.

The installation must hold every file of the source, do the README's jobs, run the guide to users' own studies, and
serve its page.
"""

import re
import subprocess
import sys
import urllib.request
from importlib import metadata
from pathlib import Path

import rackzone

root = Path(__file__).resolve().parents[1]
source, installed = root / "src" / "rackzone", Path(rackzone.__file__).resolve().parent
assert installed != source, "this is the source, not an installed wheel"
assert metadata.version("rackzone") == rackzone.__version__, "the wheel and the package state different versions"
files = [path.relative_to(source) for path in source.rglob("*") if path.is_file() and "__pycache__" not in path.parts]
missing = [str(name) for name in files if not (installed / name).is_file()]
assert not missing, f"the wheel lacks {missing}"

commands = "".join(re.findall(r"^```sh\n(.*?)^```", (root / "README.md").read_text(encoding="utf-8"), re.M | re.S))
jobs = re.findall(r"^rackzone ((?!serve).*)", commands, re.M)
assert {"optimize", "calibrate", "reslot", "design"} <= {job.split()[0] for job in jobs}, "the README lacks a job"
for job in jobs:
    subprocess.run([Path(sys.executable).with_name("rackzone"), *job.split()], check=True, stdout=subprocess.DEVNULL)

guide = (root / "docs" / "guides" / "your-own-study.md").read_text(encoding="utf-8")
examples = "".join(re.findall(r"^```python\n(.*?)^```", guide, re.M | re.S))
subprocess.run([sys.executable, "-c", examples], check=True, stdout=subprocess.DEVNULL)

fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
command = [sys.executable, "-m", "rackzone", "serve", "--no-browser"]
with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
    try:
        address = server.stdout.readline().strip()
        for path in (source / "web" / "static").iterdir():
            with fetch(address + ("" if path.name == "index.html" else path.name), timeout=120) as reply:
                assert reply.read() == path.read_bytes(), f"{path.name} is not served as it is"
    finally:
        server.terminate()
print(f"The installation holds all {len(files)} files, does the four jobs, and serves its page.")
