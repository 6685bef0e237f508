"""Standalone floating-point programs: tables of coefficients under a few short functions."""
