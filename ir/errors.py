"""Errors in IR programs, reported at the line of the program that caused them."""

from __future__ import annotations

import os
import sys
from types import FrameType

_HERE = os.path.dirname(__file__) + os.sep


class IRError(ValueError):
    """A program breaks a rule of the language."""


def user_line() -> str:
    """`file:line` of the innermost frame outside this package."""
    frame: FrameType = sys._getframe(1)
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_HERE):
        frame = frame.f_back
    return f"{frame.f_code.co_filename}:{frame.f_lineno}"


def misuse(message: str) -> IRError:
    """An error that names the user's line."""
    return IRError(f"{user_line()}: {message}")
