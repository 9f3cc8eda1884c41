"""Packaging of designs into kits."""
