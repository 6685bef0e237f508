"""Simplices, nearest points and polytopes."""
