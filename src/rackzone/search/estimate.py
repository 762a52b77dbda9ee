"""A layout's throughput under the scenario's own controller, without simulating."""

from rackzone.errors import expect
from rackzone.policies import POLICIES
from rackzone.values.layout import Layout
from rackzone.values.scenario import Scenario


def estimate(scenario: Scenario, layout: Layout | None = None) -> float:
    """Estimate one aisle's throughput under the scenario's own controller, fast enough for an objective function.

    Repeated calls on one scenario reuse its tables.

    For a lift that turns totes away, which is assumed where no controller is stated, and one set of lifts, this is
    the paper's formula, and equals `evaluate(...).throughput`. For every other controller or arrangement of lifts it
    is an approximation of what `simulate` gives, so simulate the layout that you settle on.

    On 300 random aisles, its median error against simulation was under 1% with one input and one output lift, and at
    most 2.5% with shared or several lifts. For 19 layouts in 20 it was within 6% and 10%, and the worst seen was 23%.

    Args:
        scenario: The aisle, its demand and its controller.
        layout: The zones. By default the scenario's proposal, else today's layout, else no zoning.

    Returns:
        Totes per hour, where a tote counts once for going in and coming out.

    Raises:
        InputError: The layout leaves the rack, or the controller cannot drive these lifts.

    Example:
        >>> aisle = rz.load_scenario("aisle.toml")
        >>> round(rz.estimate(aisle, rz.Layout()))
        474
    """
    expect("scenario", scenario, Scenario)
    return float(POLICIES[scenario.under(None, None)[1]].estimate(scenario, scenario.layout_or_today(layout)))
