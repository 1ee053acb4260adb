"""OpenQASM 2 and 3: one reader for both, and a writer for each."""
