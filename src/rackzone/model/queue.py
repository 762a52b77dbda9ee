"""The paper's M|G|1|K queue (Eqs. 15 and 20), safe at ρ = 0, at ρ = 1, at its pole and for large K.

Both equations are those of M|M|1 with m = 1 + 2(K − 1)/(2 + √ρ·s² − √ρ) places. That queue is its own mirror
image in ρ ↔ 1/ρ, so only powers of a ratio below one are taken, and none overflows.
"""

import math

from rackzone.runtime.jit import inline_kernel


@inline_kernel
def mirrored(load: float) -> float:
    """ρ or 1/ρ, whichever is at most 1."""
    load = max(load, 1e-300)
    return min(load, 1 / load)


@inline_kernel
def equivalent_places(load: float, scv: float, capacity: float) -> float:
    """The m above. At and past the pole it is as good as infinite, which gives the limit p_0 = 0, p_K = 1 − 1/ρ."""
    return 1 + 2 * (capacity - 1) / max(2 + math.sqrt(load) * (scv - 1), 1e-100)


@inline_kernel
def end_probabilities(ratio: float, places: float, exponent: float, power: float) -> tuple[float, float]:
    """The probabilities of an empty and of a full queue, the larger one first.

    `ratio` is the mirrored load, `power` is ratio ** places, and `exponent` is the logarithm of that power.
    """
    x = exponent + exponent / places  # beside ρ = 1, 1 − ratio·power = 1 − eˣ cancels, and its series does not
    series = -x * (1 + x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120 + x * (1 / 720 + x / 5040))))))
    below = 1 - ratio * power if exponent < -0.01 else series
    likely = min((1 - ratio if ratio < 1 else 1.0) / (below if ratio < 1 else places + 1), 1.0)
    return likely, likely * power


@inline_kernel
def _ends(load: float, scv: float, capacity: float) -> tuple[float, float]:
    ratio, places = mirrored(load), equivalent_places(load, scv, capacity)
    exponent = places * math.log(ratio)
    return end_probabilities(ratio, places, exponent, math.exp(exponent))


@inline_kernel
def blocking_and_idle(load: float, scv: float, capacity: float) -> tuple[float, float]:
    """The probabilities of a full and an empty queue at load ρ, squared coefficient of variation s² and capacity K."""
    likely, rare = _ends(load, scv, capacity) if load > 0 else (1.0, 0.0)
    return (rare, likely) if load <= 1 else (likely, rare)


@inline_kernel
def tier_throughput(rate: float, service_time: float, scv: float, capacity: float) -> float:
    """Totes a second: Eq. 12 or its equal Eq. 13, whichever subtracts the smaller probability."""
    return min(rate, 1 / service_time) * (1 - _ends(rate * service_time, scv, capacity)[1])
