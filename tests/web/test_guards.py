"""It is one person's local tool: who may ask, and what a request can never do."""

import json
import tomllib
from pathlib import Path
from urllib.parse import urlencode

import pytest

from rackzone.web.app import REQUEST_BYTES
from rackzone.web.uploads import UPLOAD_BYTES, harmless
from tests.web.conftest import ledger, until

PRIVATE = b"sku,totes\n" + b"".join(b"PRIVATE%d,1\n" % n for n in range(9))


@pytest.fixture
def private(tmp_path):
    """A file that the reader would accept, were it ever opened."""
    (tmp_path / "private.csv").write_bytes(PRIVATE)
    return tmp_path / "private.csv"


@pytest.mark.parametrize("host", ["other.example", "other.example:{port}", "127.0.0.1", "localhost.example:{port}"])
def test_a_foreign_host_is_refused(server, host):
    reply = server.request(server.root, Host=host.format(port=server.port))
    assert reply.status == 403 and "Host" in reply.text
    assert server.request(server.root, Host=f"localhost:{server.port}").status == 200


@pytest.mark.parametrize("origin", ["http://other.example", "null", "http://127.0.0.1", "https://{host}"])
def test_a_foreign_origin_is_refused(server, origin):
    path = f"{server.root}api/search/0/stop"
    reply = server.request(path, b"", Origin=origin.format(host=server.host))
    assert reply.status == 403 and "Origin" in reply.text
    assert server.request(path, b"", Origin=f"http://{server.host}").status == 200


def test_nothing_is_served_without_the_secret(server):
    secret = server.root.strip("/")
    assert len(secret) >= 32
    for root in ("/", "//", f"/{secret[:-1]}/", f"/{secret}x/", f"/{secret.swapcase()}/", "/%C3%A9/"):
        for path, body in [("", None), ("main.js", None), ("api/setup", None), ("api/upload", b"")]:
            reply = server.request(root + path, body)
            assert reply.status == 403 and "secret" in reply.text and secret not in reply.text
    assert server.request(f"/{secret}").headers["location"] == server.root


def test_the_page_may_run_no_foreign_script_nor_pass_on_its_address(server):
    headers = server.request(server.root).headers
    assert {"default-src 'none'", "script-src 'self'", "frame-ancestors 'none'"} <= set(
        headers["content-security-policy"].split("; ")
    )
    assert (headers["referrer-policy"], headers["x-content-type-options"]) == ("same-origin", "nosniff")


@pytest.mark.parametrize("name", ["../app.py", "..%2Fapp.py", "%2e%2e%5capp.py", "static/main.js", "app.py"])
def test_only_the_pages_own_files_are_served(server, name):
    assert server.request(server.root + name).status == 404


@pytest.mark.parametrize("role", ["orders", "stock", "overrides", "history"])
def test_a_path_in_an_uploaded_scenario_is_never_read(server, private, role):
    text = server.ask("save", form=server.form()).text.partition("[demand]")[0]
    files = {"orders": "lines.csv", role: str(private)}
    demand = "".join(f"{key} = {json.dumps(name)}\n" for key, name in files.items())
    form = server.ask("open?name=a.toml", f"{text}[demand]\n{demand}".encode()).json["form"]
    assert form[role] == [{"name": str(private)}]
    if role != "orders":
        form["orders"] = server.upload(ledger())
    for path in ("aisle", "layout", "settle", "search", "export/skus.csv"):
        reply = server.ask(path, form=form)
        assert "has not got" in reply.text and "PRIVATE" not in reply.text
    assert tomllib.loads(server.ask("save", form=form).text)["demand"][role] == str(private)


@pytest.mark.parametrize(("role", "section"), [("locations", "rack"), ("cycles", "measured")])
def test_a_path_in_a_section_is_never_read(server, private, role, section):
    named = server.form(**{role: [{"name": str(private)}]})
    form = server.ask("open?name=a.toml", server.ask("save", form=named).data).json["form"]
    assert form[role] == named[role] and "has not got" in server.ask("layout", form=form).text
    typed = server.ask("layout", form=server.form({f"{section}.{role}": str(private)}))
    assert typed.status == 400 and "PRIVATE" not in typed.text and "totes" not in typed.text


def test_a_path_in_the_form_is_never_read(server, private):
    forged = server.form(kind="orders", orders=[{"name": str(private), "id": str(private)}])
    assert "has not got" in server.ask("layout", form=forged).text
    form = server.form(kind="orders", orders=server.upload(ledger()))
    assert "has not got" in server.ask("moves", form=form, previous=forged["orders"]).text
    options = dict.fromkeys(("stock", "orders", "overrides", "history"), str(private))
    assert server.ask("aisle", form=form | {"options": options}).json == server.ask("aisle", form=form).json


def test_no_name_leads_a_write_out_of_the_private_folder(server, private):
    for name in (str(private), "../../../work/escaped.csv", "..\\..\\escaped.csv", "..", "", "a\0b", "x" * 999):
        for member in ("", name[:200]):
            given = server.ask(f"upload?{urlencode({'name': name, 'member': member})}", b"sku\nA\n").json["id"]
            [stored] = [path for path in server.files() if given in path.parts]
            assert stored.resolve().relative_to(server.temporary.resolve()).parts[1] == given
    assert server.ask("export/slots.csv", form=server.form(name=str(private))).status == 200
    assert private.read_bytes() == PRIVATE and not list(server.folder.iterdir())
    assert server.ask("upload/..", b"").status == 404


def test_a_download_is_one_of_the_exported_files(server, private):
    for name in ("..", "open.html", str(private).replace("/", "%2F"), "..%5Copen.html"):
        assert server.ask(f"export/{name}", form=server.form()).status in (400, 404)


def test_device_names_are_made_harmless():
    assert [harmless(name) for name in ("CON", "nul.csv", "contents.csv")] == ["_CON", "_nul.csv", "contents.csv"]
    assert Path(harmless("é" * 300 + ".xlsx")).suffix == ".xlsx"


@pytest.mark.parametrize(("path", "most"), [("upload", UPLOAD_BYTES), ("open", REQUEST_BYTES)])
def test_too_much_is_refused_before_a_byte_is_sent(server, path, most):
    reply = server.request(f"{server.root}api/{path}", b"", **{"Content-Length": str(most + 1)})
    assert reply.status == 413 and f"limit of {most // 10**6} MB" in reply.text


def test_a_body_of_no_stated_length_is_refused_as_it_passes_the_limit(server):
    with server.connect() as connection:
        connection.request("POST", f"{server.root}api/open", headers={"Transfer-Encoding": "chunked"})
        connection.send(b"%x\r\n%s" % (REQUEST_BYTES + 1, b" " * (REQUEST_BYTES + 1)))  # and it never ends
        assert connection.getresponse().status == 413


def test_a_broken_upload_leaves_nothing_and_keeps_the_one_before(server):
    form = server.form(kind="orders", orders=server.upload(ledger()))
    with server.connect() as connection:
        connection.request("POST", f"{server.root}api/upload?name=half.csv", b"a", {"Content-Length": "99"})
        [half] = until(lambda: server.files("half.csv"))
    until(lambda: not half.parent.exists())
    assert server.ask("aisle", form=form).json["errors"] == []


@pytest.mark.parametrize("body", [b"", b"[]", b"\xff", b'{"form": 1}', b"[" * 99_999])
def test_a_request_that_is_not_the_pages_gets_a_message(server, body):
    reply = server.ask("layout", body)
    assert reply.status == 400 and "Reload" in reply.text
