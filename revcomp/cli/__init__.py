"""The `revcomp` command, one file a verb. Verbs import the library only once they run."""

from revcomp.cli.app import main

__all__ = ["main"]
