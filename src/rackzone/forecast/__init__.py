"""From a history to the next period's ranking and demand curve. It knows nothing of racks."""
