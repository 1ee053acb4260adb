"""The errors that bad input raises. Each message is one line that names the cause."""


class InputError(ValueError):
    """An argument or a file breaks a rule. The command line exits with status 2."""


class TooLargeError(InputError):
    """The work is past a limit. The message gives its estimated size."""


class InputWarning(UserWarning):
    """A file breaks a rule, but its meaning is clear and it is read."""
