"""The `revcomp` command: its verbs, the arguments that they take and the reports that they give."""

from revcomp.cli.app import main

__all__ = ["main"]
