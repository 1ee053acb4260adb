"""How results are shown: short views for a prompt or a notebook, and figures in files."""
