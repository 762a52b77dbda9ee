"""A plain model of a rack, in which a list is carried out as machines would. It shares no code with the planner."""

from collections import Counter

CLOSED = "closed"  # in place of a tote's SKUs: an empty tote, a blocked bin or held stock, which must all stay


class PlainRack:
    """`lanes` gives each lane's codes from the aisle inward, by (aisle, tier, column, side).

    `contents` gives the set of SKUs at each code that holds a tote, or CLOSED.
    """

    def __init__(self, lanes, contents):
        self.lanes, self.contents = lanes, dict(contents)
        self.lane_of = {code: lane for lane, codes in lanes.items() for code in codes}
        self.reserve = max(map(len, lanes.values())) - 1

    def reachable(self, lane):
        """The free places in front of anything else."""
        codes = self.lanes[lane]
        return codes[: next((n for n, code in enumerate(codes) if code in self.contents), len(codes))]

    def free_by_tier(self):
        free = Counter()
        for lane in self.lanes:
            free[lane[:2]] += len(self.reachable(lane))
        return free

    def carry_out(self, moves, between_aisles=False):
        """Each move must be possible when its turn comes, and leave its target's tier room to relocate."""
        for source, target, skus in moves:
            leaves, enters = self.lane_of[source], self.lane_of[target]
            assert self.contents[source] == skus, f"{source} does not hold {skus}"
            assert leaves != enters and (between_aisles or leaves[0] == enters[0])
            assert len(self.reachable(leaves)) == self.lanes[leaves].index(source), f"{source} cannot be reached"
            assert self.reachable(enters)[-1:] == [target], f"{target} is not its lane's last free place"
            self.contents[target] = self.contents.pop(source)
            if self.reserve:
                free = sum(len(self.reachable(lane)) for lane in self.lanes if lane[:2] == enters[:2])
                assert free >= self.reserve, f"the tier of {target} cannot relocate any more"


def as_listed(moves):
    return [(move.source, move.target, {move.sku, *move.other_skus}) for move in moves]
