"""The problem, Optimal Polynomial Intersection: instances, scores and bounds. No gates here."""
