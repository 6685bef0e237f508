"""Certificates, formulas, programs, SMT-LIB and pictures."""
