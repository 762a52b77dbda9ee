"""Branch and bound: a throughput that no layout of nested rectangles can pass, by the formula.

`boxes` defines sets of layouts. Four modules work out the bound of a box, each building on the one before: `ranges` for
the tiers' order shares, `lift` for the lift's cycle, `shuttles` for each tier's queue, and `throughput` for their
sum. `tree` halves the boxes whose bound is still too high. `certificate` decides how long that goes on, and says which
aisles the bound supports.
"""
