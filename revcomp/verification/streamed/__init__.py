"""Check the streamed indexer on its promise: each error of the shell, with each key."""
