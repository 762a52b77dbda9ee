"""The lift policies. Each is the module of its name here, and a line in values/controller.py."""

import importlib

from rackzone.policies.policy import Policy
from rackzone.values.controller import LIFT_POLICIES, PAPERS_POLICY

POLICIES: dict[str, Policy] = {
    name: importlib.import_module(f"{__name__}.{name.replace('-', '_')}").POLICY for name in LIFT_POLICIES
}
PAPER = POLICIES[PAPERS_POLICY]
