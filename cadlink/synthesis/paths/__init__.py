"""Linkages whose tip follows a path: plain four-bars, and serial chains that four-bar modules constrain."""
