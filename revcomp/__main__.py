"""`python -m revcomp` is the `revcomp` command."""

from revcomp.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
