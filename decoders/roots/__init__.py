"""Root finders: from an interpolated Q(X, Y) to its roots Y(X)."""
