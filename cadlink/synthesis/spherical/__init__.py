"""Spherical four-bar function generators: exact roots, critical points and the fit."""
