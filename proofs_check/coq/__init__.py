"""The theorems in Coq, a certificate as data for them, and the call to Coq's kernel.

Statement.v is all that a reader must study. The Python here is not trusted by the theorem: it can
only choose which vertices and polynomials the theorem is about, and Coq prints the vertices.
"""
