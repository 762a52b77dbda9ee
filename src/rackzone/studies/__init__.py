"""Solve many cases on several cores or hosts, and resume after a stop. `study` and `design` both work this way."""
