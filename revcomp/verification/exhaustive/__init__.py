"""Run the gates on every basis state, and compare them with the reference's fibers."""
