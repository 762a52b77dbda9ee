"""Branch and bound: what no chain of rectangles can pass, by the formula.

A box's bound is built in this order: `ranges`, `lift`, `shuttles`, `throughput`.
"""
