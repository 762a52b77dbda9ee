import numba
import numpy as np
import pytest

from rackzone.runtime import jit


@pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")
@pytest.mark.parametrize("tried", [True, False])
def test_kernels_call_each_other_with_any_version_of_numba(tried, monkeypatch):
    """With one that it was tried on, a callee gets no machine code of its own."""
    if tried and numba.version_info.short not in jit.NUMBA_TRIED:
        pytest.skip("runtime/linking.py was not tried with this numba")
    monkeypatch.setattr(jit, "NUMBA_TRIED", jit.NUMBA_TRIED if tried else set())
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


@pytest.mark.skipif(numba.config.DISABLE_JIT or numba.version_info.short not in jit.NUMBA_TRIED, reason="not used")
def test_types_are_remembered_between_our_kernels_but_not_across_a_users(monkeypatch):
    from rackzone.runtime import call_types

    monkeypatch.setattr(jit, "_cache_folder", lambda: None)
    asked, work_out = [], call_types._work_out
    monkeypatch.setattr(call_types, "_work_out", lambda *given: asked.append(given) or work_out(*given))

    def questions():
        asked.clear()
        assert jit.kernel(lambda x: max(x * x, -np.inf))(3.0) == 9
        return len(asked)

    questions()
    assert questions() == 0
    assert numba.njit(fastmath=True)(lambda x: max(x, 1.0))(3.0) == 3 and not asked
    assert questions() > 0
