"""Frozen, checked values in the planner's words. No I/O and no numba."""
