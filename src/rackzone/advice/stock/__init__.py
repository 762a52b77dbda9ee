"""Today's stock under a layout: where its totes belong, how picks sort them, and what each aisle gives."""
