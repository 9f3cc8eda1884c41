"""One module a mechanism: dimensions, positions, branches and forces."""
