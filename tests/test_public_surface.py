"""A program written against a release keeps working."""

import inspect
import json

import pytest

import rackzone as rz
from rackzone.values.search_options import SEARCH_OPTIONS
from tests import public_surface


def kinds_in(value):
    yield type(value)
    for inner in [*value, *value.values()] if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from kinds_in(inner)


def test_nothing_that_was_public_has_gone_and_json_holds_plain_types(cli):
    found = public_surface.results()
    assert not public_surface.recorded() - public_surface.surface(found)
    for name, result in found.items():
        document = result.to_dict()
        assert set(kinds_in(document)) <= {dict, list, str, int, float, bool, type(None)}, name
        assert json.loads(json.dumps(document)) == document, name


@pytest.mark.parametrize("function", ["optimize", "study"])
def test_the_api_takes_each_search_option_with_its_declared_default(function):
    parameters = inspect.signature(getattr(rz, function)).parameters
    assert {o.name: parameters[o.name].default for o in SEARCH_OPTIONS} == {o.name: o.default for o in SEARCH_OPTIONS}
