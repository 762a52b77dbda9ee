"""`help()` is enough to use any public function or class, and its example runs."""

import doctest
import inspect

import matplotlib
import pytest

import rackzone as rz


@pytest.mark.parametrize("name", rz.__all__)
def test_a_public_name_explains_its_arguments_and_has_an_example_that_runs(name, cli):
    matplotlib.use("agg")
    value = getattr(rz, name)
    text = inspect.getdoc(value)
    if not inspect.isclass(value):
        assert not [argument for argument in inspect.signature(value).parameters if argument not in text]
        assert "Returns" in text
    example = doctest.DocTestParser().get_doctest(text, {"rz": rz}, name, None, 0)
    assert example.examples
    said = []
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE).run(
        example, out=said.append
    )
    assert not outcome.failed, "".join(said)
