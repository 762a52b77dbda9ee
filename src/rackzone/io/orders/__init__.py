"""Planners' order and stock files, however they were saved.

Follow a row in `reader._read`: `plan` gives the columns their roles, `loading` reads them, and `cleaning`, `repeats`,
`choosing` and `demand` each drop rows for a stated reason. What is left is counted. `dividers`, `signs` and `ids` ask
what only the planner knows.
"""

from rackzone.io.orders.reader import read_orders

__all__ = ["read_orders"]
