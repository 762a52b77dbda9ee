"""Read planners' order and stock files, however they were saved.

`reader._read` takes a table through these steps:

1. `plan` gives the columns their roles, with the help of `columns`, `sku_column`, `periods` and `clock`.
2. `loading` reads those columns into arrays.
3. `cleaning`, `groups`, `repeats` and `choosing` drop rows, each for a reason that is counted.
4. `demand` decides what a row means, with the help of `kinds`, and counts the lines.
5. `signs`, `ids`, `dividers` and `split_lines` ask what only the planner can know.
6. `history` puts the lines in order of time.

Headings only suggest a role (`names`). The values must bear it out (`relations`).
"""

from rackzone.io.orders.reader import read_orders

__all__ = ["read_orders"]
