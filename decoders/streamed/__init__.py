"""The streamed indexer, and the unique decoders that hold only on its promise."""
