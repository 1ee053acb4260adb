"""Check gates against the IR that they were lowered from: whole programs, and single modules."""
