"""The command line. It imports the heavy layers only inside a command, so that `--help` is quick."""

from cadlink.cli.commands import main

__all__ = ["main"]
