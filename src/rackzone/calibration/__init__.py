"""From what the real aisle does to the values that explain it, and to zones that hold up under all of those."""
