"""Polynomial homotopy continuation: tracker, monodromy and start sets. Knows no mechanism."""
