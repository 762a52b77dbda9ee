"""Branch and bound: what no chain of rectangles can pass, by the formula. The manual's search page says why."""
