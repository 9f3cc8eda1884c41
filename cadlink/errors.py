"""The errors that a user sees as a message, and the exit status of each."""


class CadlinkError(Exception):
    """A failure whose message names the cause and the way out."""

    exit_status = 1


class InputError(CadlinkError, ValueError):
    """A task, table, profile, folder or argument cannot be used."""

    exit_status = 2


class DesignError(CadlinkError):
    """The task is valid, but no design meets it or its kit fails a check."""


class InputWarning(UserWarning):
    """The input can be used, but may not say what was meant."""
