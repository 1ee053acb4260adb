"""What verbs share on the way out: statuses, lines and tables."""
