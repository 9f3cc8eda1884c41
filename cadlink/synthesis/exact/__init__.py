"""Exact synthesis: every linkage through a set of points, by polynomial homotopy."""
