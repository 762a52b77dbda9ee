"""A drag's round trip to the page's server, against a request that does nothing."""

import http.client
import itertools
import json
import statistics
import subprocess
import sys
from importlib import resources
from typing import Any
from urllib.parse import urlsplit

from benchmarks.timing import Row, ratio, timed

_RACKS = [(40, 200), (200, 5000)]
_REROUTE = {"controller.lift_policy": "reroute", "controller.open_totes": "50"}


class _Page:
    """One connection that stays open, as a browser's does. It costs less than a browser, so the ratio is higher."""

    def __init__(self, address: str) -> None:
        parts = urlsplit(address)
        self._connection, self._root = http.client.HTTPConnection(parts.netloc), parts.path

    def send(self, path: str, body: bytes | None = None) -> bytes:
        self._connection.request("GET" if body is None else "POST", f"{self._root}api/{path}", body)
        reply = self._connection.getresponse()
        data = reply.read()
        assert reply.status == 200, data
        return data


def _medians(page: _Page, form: dict[str, Any], tiers: int, columns: int, steps: int) -> list[float]:
    """Drags and empty requests take turns. No layout comes twice."""
    outer = [columns * 4 // 5, tiers * 5 // 8]
    corners = itertools.product(range(columns // 4, outer[0]), range(tiers // 8, outer[1]))
    times = []
    for corner in itertools.islice(corners, steps):
        body = json.dumps({"form": form, "layout": {"rectangles": [corner, outer]}}).encode()
        drag = timed(lambda body=body: page.send("layout", body))
        times.append((drag, timed(lambda: page.send("search/0/stop", b""))))  # there is no such search
    return [statistics.median(each) for each in zip(*times, strict=True)]


def run(quick: bool) -> list[Row]:
    command, rows = [sys.executable, "-m", "rackzone", "serve", "--no-browser"], []
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            page = _Page(server.stdout.readline().strip())
            example = json.loads(page.send("setup"))["work"]["form"]
            lines = (resources.files("rackzone") / "examples" / "synthetic_orders.csv").read_bytes()
            orders = {"kind": "orders", "orders": [json.loads(page.send("upload?name=lines.csv", lines))]}
            forms = {
                "classes, by the formula": example,
                "orders, by the estimate for `reroute`": example | orders | {"values": example["values"] | _REROUTE},
            }
            for (tiers, columns), (name, form) in itertools.product(_RACKS, forms.items()):
                values = form["values"] | {"rack.tiers": str(tiers), "rack.columns": str(columns)}
                times = _medians(page, form | {"values": values}, tiers, columns, 20 if quick else 1000)
                what = f"a drag at {tiers} × {columns:,} against an empty request: {name}"
                rows.append((what, ratio(*times)))
        finally:
            server.terminate()
    return rows
