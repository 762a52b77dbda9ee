"""What explains the measured figures, as the page shows it beside the aisle."""

from rackzone.calibration.measured_aisle import calibrate
from rackzone.report.tables import Table
from rackzone.values.scenario import Scenario
from rackzone.web.figures import Reply
from rackzone.web.wording import sentence, sentences


def calibration_reply(scenario: Scenario) -> Reply | None:
    """What `rackzone calibrate` says. None while nothing is measured."""
    if scenario.measured is None or not (scenario.measured.figures or scenario.measured.timed):
        return None
    found = calibrate(scenario)
    table = Table(*found.table())
    return {
        "answer": sentence(found.headline()),
        "table": table._asdict() if table.rows else None,
        "remarks": sentences(found.sentences()),
        "details": sentences(found.details()),
        "warnings": sentences(found.warnings),
    }
