"""Certificates: the claims, the evidence for them, its encoding, and the way to the checker."""
