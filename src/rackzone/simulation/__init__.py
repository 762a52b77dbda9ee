"""The aisle, event by event."""
