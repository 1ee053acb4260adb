"""Reversible logic and arithmetic, written gate by gate on a `Builder`.

A function that returns bits leaves its intermediate ANDs behind as garbage. Run inside
`Builder.computed`, its undoing only clears marked ANDs, which a measurement can do. A function
that returns nothing updates its target in place and leaves every other wire as it was.
"""
