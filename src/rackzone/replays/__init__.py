"""One day's real lines, run through the aisle at their own times."""
