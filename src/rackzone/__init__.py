"""Zoning optimiser for shuttle warehouses."""

__version__ = "0.1.0"
