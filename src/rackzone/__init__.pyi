# The public API, listed once: for type checkers, and for __init__.py to load lazily.
from .advice.classification import Classification as Classification
from .advice.classification import classify as classify
from .advice.optimize import optimize as optimize
from .advice.result import Result as Result
from .advice.simulate import simulate as simulate
from .errors import InputError as InputError
from .io.export import export as export
from .io.order_options import OrderOptions as OrderOptions
from .io.orders import read_orders as read_orders
from .io.scenario_reader import load_scenario as load_scenario
from .model.batch import evaluate_batch as evaluate_batch
from .model.evaluation import Evaluation as Evaluation
from .model.evaluation import evaluate as evaluate
from .model.motion import approximate_cv_dual as approximate_cv_dual
from .model.motion import approximate_cv_single as approximate_cv_single
from .report.aisle_plots import plot_demand as plot_demand
from .report.aisle_plots import plot_rack as plot_rack
from .report.aisle_plots import plot_tiers as plot_tiers
from .report.result_plots import plot_ageing as plot_ageing
from .report.result_plots import plot_first_zone as plot_first_zone
from .report.result_plots import plot_open_totes as plot_open_totes
from .report.result_plots import plot_zone_counts as plot_zone_counts
from .report.result_plots import plot_zonings as plot_zonings
from .simulation.outcome import Simulation as Simulation
from .studies.run import study as study
from .values.controller import Controller as Controller
from .values.demand import Classes as Classes
from .values.demand import Curve as Curve
from .values.hardware import Lift as Lift
from .values.hardware import Rack as Rack
from .values.hardware import Shuttle as Shuttle
from .values.layout import Layout as Layout
from .values.orders import Orders as Orders
from .values.scenario import Scenario as Scenario
from .values.upkeep import Upkeep as Upkeep

__version__: str
