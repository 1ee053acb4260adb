"""What verbs share on the way in: flags, and the circuits and states that they name."""
