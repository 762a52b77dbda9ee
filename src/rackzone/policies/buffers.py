"""How the estimates count the buffers of a tier that several sets of lifts serve."""

from rackzone.model.rectangles import BUFFER, Flow
from rackzone.runtime.jit import inline_kernel
from rackzone.values.arrays import Floats


@inline_kernel
def pooled_places(area: Floats, flow: Flow, split: float, held: float) -> float:
    """The size of a single input buffer that would serve a tier as well as all of its own do.

    Sets of lifts at one station share their places fully. With several stations, a lift can find its own buffer full
    while another has room, which loses the share `split`. A tote also keeps its place while the shuttle rides empty to
    it, which loses `held` places. Both grow with the chance that two totes belong to different stations.
    """
    apart = 1 - 1 / flow.stations
    return float(max(area[BUFFER] * flow.sets * (1 - split * apart) - held * apart, 0.0))
