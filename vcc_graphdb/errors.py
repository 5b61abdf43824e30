"""The errors that users meet. Each message names the cause and the cure; the class sets the exit status."""


class VccError(Exception):
    """The work could not be done."""

    exit_status = 1


class InputError(VccError, ValueError):
    """A setting, an argument or a file is wrong."""

    exit_status = 2


class LeaseHeldError(VccError):
    """Another run holds the lease of this prefix."""

    exit_status = 3
