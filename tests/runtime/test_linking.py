import numba
import numpy as np
import pytest

from rackzone.runtime import jit


@pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")
@pytest.mark.parametrize("tried", [True, False])
def test_kernels_call_each_other_with_any_version_of_numba(tried, monkeypatch):
    """With one that it was tried on, a callee gets no machine code of its own."""
    if tried and numba.version_info.short not in jit.LINKING_TRIED:
        pytest.skip("runtime/linking.py was not tried with this numba")
    monkeypatch.setattr(jit, "LINKING_TRIED", jit.LINKING_TRIED if tried else set())
    monkeypatch.setattr(jit, "_cache_folder", lambda: None)

    @jit.inline_kernel
    def scaled(values, at, factor):
        return values[at] * factor

    @jit.kernel
    def total(values):
        return scaled(values, 0, 2) + scaled(values, len(values) - 1, 0.5)

    assert total(np.array([3.0, 5.0, 8.0])) == 10
    assert bool(scaled.signatures) != tried
    assert scaled(np.array([3.0]), 0, 2) == 6
