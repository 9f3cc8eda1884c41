"""Parametric CadQuery parts. Knows no linkage."""
