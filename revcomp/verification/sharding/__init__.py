"""Cut a method's work into shards, for threads, checkpoints and clusters."""
