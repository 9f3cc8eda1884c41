"""From a target to ranked designs."""
