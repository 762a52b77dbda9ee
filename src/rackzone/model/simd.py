"""exp and log without a call or a branch, so that a loop over them is vectorised. One over libm's is not."""

import math

import numpy as np

from rackzone.runtime.jit import inline_kernel

_MANTISSA = 52
_ROOT_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))
_LN2 = math.log(2)
# A series' coefficients, highest first, in pairs of an even and an odd one: two short sums overlap, one long one waits.
_ATANH = tuple((2 / (2 * k + 1), 2 / (2 * k + 3)) for k in range(8, -1, -2))
_EXP = tuple((1 / math.factorial(k), 1 / math.factorial(k + 1)) for k in range(10, -1, -2))


@inline_kernel
def _series(pairs: tuple[tuple[float, float], ...], x: float) -> float:
    even, odd = pairs[0]
    for k in range(1, len(pairs)):
        even, odd = even * (x * x) + pairs[k][0], odd * (x * x) + pairs[k][1]
    return even + odd * x


@inline_kernel
def log(x: float) -> float:
    """For a positive, normal x = m·2^k with m near 1: k·ln 2 + 2·atanh((m − 1)/(m + 1))."""
    bits = np.float64(x).view(np.int64)
    k = (bits - _ROOT_HALF) >> _MANTISSA
    m = np.int64(bits - (k << _MANTISSA)).view(np.float64)
    s = (m - 1) / (m + 1)
    return float(np.int32(k) * _LN2 + s * _series(_ATANH, s * s))


@inline_kernel
def exp(x: float) -> float:
    """For x ≤ 0, as 2^k·e^r with r near 0. It stays at e^−200 below −200, which spares slow subnormals."""
    x = max(x, -200.0)
    k = np.int32(x / _LN2 - 0.5)
    return float(_series(_EXP, x - k * _LN2) * np.int64((np.int64(k) + 1023) << _MANTISSA).view(np.float64))
