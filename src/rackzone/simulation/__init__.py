"""The aisle, event by event. docs/background/simulator.md gives the rules.

Three words are used throughout. A *place* counts column pitches along the shuttles' rail, on which each column and
each station has one. A *dock* is where one station meets one tier: it has an input and an output buffer, and serves
that station's columns on that tier. Docks are numbered tier × stations + station. A *stretch* is the part of one zone
that one dock serves.
"""
