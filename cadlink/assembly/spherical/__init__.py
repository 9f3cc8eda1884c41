"""Kits of a spherical four-bar in a hoop: a plain stand, and the folding wings."""
