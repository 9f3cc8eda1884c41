"""The prototype for a path: one linkage on top of a two-plate frame, driven from underneath."""
