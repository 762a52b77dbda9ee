"""From today's stock and the zones to the moves, and what they gain."""
