"""The paper's M|G|1|K queue (Eqs. 15 and 20), safe at ρ = 0, at ρ = 1, at its pole and for large K."""

import math

from rackzone.jit import inline_kernel


@inline_kernel
def blocking_and_idle(load: float, scv: float, capacity: int) -> tuple[float, float]:
    """(p_K, p_0) at load ρ, squared coefficient of variation s² and capacity K.

    Both equations are those of M|M|1 with m = 1 + 2(K − 1)/(2 + √ρ·s² − √ρ) places. That queue is its own
    mirror image in ρ ↔ 1/ρ, so only powers of a ratio below one are taken, and none overflows.
    """
    if load <= 0:
        return 0.0, 1.0
    ratio = load if load <= 1 else 1 / load
    divisor = 2 + math.sqrt(load) * (scv - 1)
    if capacity > 1 and divisor <= 0:  # at and past the pole, m is infinite
        return 1 - ratio, 0.0
    places = 1 + 2 * (capacity - 1) / divisor if capacity > 1 else 1.0
    exponent = places * math.log(ratio)
    power = math.exp(exponent)
    if exponent < -0.01:
        likely = (1 - ratio) / (1 - ratio * power)
    elif ratio < 1:
        likely = (ratio - 1) / math.expm1(exponent * (places + 1) / places)
    else:
        likely = 1 / (places + 1)
    likely = min(likely, 1.0)
    return (likely * power, likely) if load <= 1 else (likely, likely * power)


@inline_kernel
def tier_throughput(rate: float, service_time: float, scv: float, capacity: int) -> float:
    """Totes a second: Eq. 12 or its equal Eq. 13, whichever subtracts the smaller probability."""
    load = rate * service_time
    blocking, idle = blocking_and_idle(load, scv, capacity)
    return rate * (1 - blocking) if load <= 1 else (1 - idle) / service_time
