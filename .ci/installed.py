"""Check that the installed rackzone holds every file of the source, and serves its page. Run it outside the source."""

import subprocess
import sys
import urllib.request
from importlib import metadata
from pathlib import Path

import rackzone

source, installed = Path(__file__).resolve().parents[1] / "src" / "rackzone", Path(rackzone.__file__).resolve().parent
assert installed != source, "this is the source, not an installed wheel"
assert metadata.version("rackzone") == rackzone.__version__, "the wheel and the package state different versions"
files = [path.relative_to(source) for path in source.rglob("*") if path.is_file() and "__pycache__" not in path.parts]
missing = [str(name) for name in files if not (installed / name).is_file()]
assert not missing, f"the wheel lacks {missing}"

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
print(f"The wheel holds all {len(files)} files, and serves its page.")
