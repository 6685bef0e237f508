"""What is derived from the splines: admissibility, norms, bounds from samples."""
