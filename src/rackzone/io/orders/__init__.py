"""Planners' order and stock files, however they were saved."""

from rackzone.io.orders.reader import read_orders

__all__ = ["read_orders"]
