"""Optimise many scenarios: workers, storage and resuming."""
