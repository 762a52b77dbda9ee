"""Searches run one after the other. Each can be stopped, and holds up nothing else."""

import json

from rackzone.web.checking import check_form
from rackzone.web.form import Form
from rackzone.web.searches import Searches
from tests.web.conftest import SLOW, until

SMALL = {"rack.tiers": "8", "rack.columns": "40"}
BEFORE = ("Waiting for its turn", "Preparing the search")
CORNER = {"rectangles": [[20, 4]]}


def long_search(server):
    form = server.form(SLOW, kind="curve")
    number = server.ask("search", form=form, zones=12).json["number"]
    until(lambda: server.ask(f"search/{number}").json["stage"] not in BEFORE)
    return form, number


def test_a_new_search_replaces_only_its_own_tabs(server):
    _, first = long_search(server)
    other = server.ask("search", form=server.form(SMALL), zones=2).json["number"]
    assert server.ask(f"search/{first}").json["running"] and not server.ask(f"search/{first}").json["stopping"]
    second = server.ask("search", form=server.form(SMALL), zones=2, search=first).json["number"]
    assert "result" in server.finish(other)
    assert "replaced" in server.finish(first)["error"]
    server.ask(f"search/{first}/stop", b"")  # a late one, which is not meant for the second
    result = server.finish(second)["result"]
    assert result["flags"] == " --zones 1-2" and not result["stopped"]
    assert [row["name"] for row in result["counts"]] == ["No zones", "2 zones"]


def test_a_replaced_search_does_not_run_to_its_end(server):
    searches, started = Searches(), []
    for values, zones in [(SLOW, 12), (SMALL, 2)]:
        form = Form.model_validate_json(json.dumps(server.form(values, kind="curve")))
        number = searches.start(check_form(form, None, None, form.name), zones, replaces=len(started))
        started.append(searches.by_number[number])
        until(lambda: started[-1].status.get("stage") not in BEFORE)
    until(lambda: started[1].result)
    searches.close()
    assert started[0].result is None and not started[0].status["running"]


def test_dragging_goes_on_in_a_search_and_stop_keeps_the_best_so_far(server):
    form, number = long_search(server)
    figures = {server.ask("layout", form=form, layout={"rectangles": [[x, 10]]}).json["throughput"] for x in (9, 99)}
    assert server.ask("search", form=server.form({"rack.tiers": "0"})).status == 400  # which replaces nothing
    assert len(figures) == 2 and server.ask(f"search/{number}").json["running"]
    server.ask(f"search/{number}/stop", b"")
    result = server.finish(number)["result"]
    assert result["warnings"][0].startswith("Stopped") and "Ctrl-C" not in result["warnings"][0]
    assert result["stopped"] and result["counts"]


def test_the_searchs_own_layout_gets_the_searchs_files(server):
    form = server.form(SMALL)
    number = server.ask("search", form=form, zones=2).json["number"]
    found = server.finish(number)["result"]["layout"]
    searched, dragged = (
        json.loads(server.ask("export/result.json", form=form, layout=layout, search=number).data)
        for layout in (found, CORNER)
    )
    assert "by_zone_count" in searched and "by_zone_count" not in dragged
    assert [each["layout"]["rectangles"] for each in (searched, dragged)] == [found["rectangles"], [[20, 4]]]
