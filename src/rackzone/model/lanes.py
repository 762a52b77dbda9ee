"""exp and log without a call or a branch, so that a loop over them runs in SIMD lanes. libm's do not."""

import math

import numpy as np

from rackzone.runtime.jit import inline_kernel

_MANTISSA = 52
_ROOT_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))
_LN2 = math.log(2)
_ATANH = tuple(2 / (2 * k + 1) for k in reversed(range(10)))
_EXP = tuple(1 / math.factorial(k) for k in reversed(range(13)))


@inline_kernel
def log(x: float) -> float:
    """For a positive, normal x = m·2^k with m near 1: k·ln 2 + 2·atanh((m − 1)/(m + 1))."""
    bits = np.float64(x).view(np.int64)
    k = (bits - _ROOT_HALF) >> _MANTISSA
    m = np.int64(bits - (k << _MANTISSA)).view(np.float64)
    s, series = (m - 1) / (m + 1), 0.0
    for coefficient in _ATANH:
        series = series * (s * s) + coefficient
    return float(np.int32(k) * _LN2 + s * series)


@inline_kernel
def exp(x: float) -> float:
    """For x ≤ 0, as 2^k·e^r with r near 0. It stays at e^−200 below −200, which spares slow subnormals."""
    x = max(x, -200.0)
    k = np.int32(x / _LN2 - 0.5)
    r, series = x - k * _LN2, 0.0
    for coefficient in _EXP:
        series = series * r + coefficient
    return float(series * np.int64((np.int64(k) + 1023) << _MANTISSA).view(np.float64))
