"""The former home of `evaluate_batch`."""

from rackzone.model.public import evaluate_batch

__all__ = ["evaluate_batch"]
