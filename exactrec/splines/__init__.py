"""The error function E and the recovery spline p_f: cell by cell, and at a point."""
