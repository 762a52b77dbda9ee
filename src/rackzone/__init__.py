"""Zoning optimiser for shuttle warehouses."""
