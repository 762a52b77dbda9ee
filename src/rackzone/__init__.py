"""Zoning for shuttle warehouses. The names here are the public API; the modules behind them are not."""

import importlib
from typing import TYPE_CHECKING

__version__ = "0.1.0"

# Each name is imported on first use, so that `import rackzone` and `--help` load neither numba nor pandas.
_MODULES = {
    "classification": ("Classification", "classify"),
    "demand": ("Classes", "Curve"),
    "errors": ("InputError",),
    "io.export": ("export",),
    "io.order_options": ("OrderOptions",),
    "io.orders": ("read_orders",),
    "io.scenario_reader": ("load_scenario",),
    "layout": ("Layout",),
    "model.batch": ("evaluate_batch",),
    "model.evaluation": ("Evaluation", "evaluate"),
    "model.motion": ("approximate_cv_dual", "approximate_cv_single"),
    "orders": ("Orders",),
    "report.aisle_plots": ("plot_demand", "plot_rack", "plot_tiers"),
    "report.result_plots": ("plot_first_zone", "plot_zone_counts", "plot_zonings"),
    "scenario": ("Lift", "Rack", "Scenario", "Shuttle"),
    "search.optimize": ("optimize",),
    "search.result": ("Result",),
    "simulation.simulate": ("Simulation", "simulate"),
    "studies.run": ("study",),
}

if TYPE_CHECKING:
    from rackzone.classification import Classification as Classification
    from rackzone.classification import classify as classify
    from rackzone.demand import Classes as Classes
    from rackzone.demand import Curve as Curve
    from rackzone.errors import InputError as InputError
    from rackzone.io.export import export as export
    from rackzone.io.order_options import OrderOptions as OrderOptions
    from rackzone.io.orders import read_orders as read_orders
    from rackzone.io.scenario_reader import load_scenario as load_scenario
    from rackzone.layout import Layout as Layout
    from rackzone.model.batch import evaluate_batch as evaluate_batch
    from rackzone.model.evaluation import Evaluation as Evaluation
    from rackzone.model.evaluation import evaluate as evaluate
    from rackzone.model.motion import approximate_cv_dual as approximate_cv_dual
    from rackzone.model.motion import approximate_cv_single as approximate_cv_single
    from rackzone.orders import Orders as Orders
    from rackzone.report.aisle_plots import plot_demand as plot_demand
    from rackzone.report.aisle_plots import plot_rack as plot_rack
    from rackzone.report.aisle_plots import plot_tiers as plot_tiers
    from rackzone.report.result_plots import plot_first_zone as plot_first_zone
    from rackzone.report.result_plots import plot_zone_counts as plot_zone_counts
    from rackzone.report.result_plots import plot_zonings as plot_zonings
    from rackzone.scenario import Lift as Lift
    from rackzone.scenario import Rack as Rack
    from rackzone.scenario import Scenario as Scenario
    from rackzone.scenario import Shuttle as Shuttle
    from rackzone.search.optimize import optimize as optimize
    from rackzone.search.result import Result as Result
    from rackzone.simulation.simulate import Simulation as Simulation
    from rackzone.simulation.simulate import simulate as simulate
    from rackzone.studies.run import study as study
else:
    __all__ = sorted(name for names in _MODULES.values() for name in names)

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                return getattr(importlib.import_module(f"rackzone.{module}"), name)
        raise AttributeError(f"module 'rackzone' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
