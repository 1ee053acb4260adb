"""The errors that bad input raises. Each message is one line that names the cause."""

from importlib.util import find_spec


class InputError(ValueError):
    """An argument or a file breaks a rule. The command line exits with status 2."""


class TooLargeError(InputError):
    """The work is past a limit. The message gives its estimated size."""


class InputWarning(UserWarning):
    """A file breaks a rule, but its meaning is clear and it is read."""


def require_extra(user: str, library: str, module: str, extra: str) -> None:
    if find_spec(module) is None:
        raise InputError(f"{user} needs {library}; install it with pip install 'revcomp[{extra}]'")
