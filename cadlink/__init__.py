"""Describe a motion, get a one-motor mechanism that you can print."""
