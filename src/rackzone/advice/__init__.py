"""What a planner is told: the result, its quotes, the backtest, SKU lists and sentences."""
