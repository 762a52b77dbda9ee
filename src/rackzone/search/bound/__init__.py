"""Branch and bound: what no chain of rectangles can pass, by the formula. docs/search.md gives the argument."""
