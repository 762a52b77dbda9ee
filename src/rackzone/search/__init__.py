"""What may be chosen, and how the best choice is found."""
