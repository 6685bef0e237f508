"""The public objects: thin, validating, immutable, with Fractions at the boundary."""
