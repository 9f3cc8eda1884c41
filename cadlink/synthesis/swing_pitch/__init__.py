"""Synthesis of a flapping wing's swing and pitch from one crank."""
