"""The proof, with no reading of files in it. In its order:

    matrices    polynomials of degree <= 2 as matrices, and the test that two are equal
    rings       the same matrices, with parameters and square roots in them
    simplex     what a certificate asserts: a center, and polynomials for each cell
    claims      the theorems on R^n, as identities on each cell and each wall
    domains     the theorems on T itself and on a polyhedron P
    samples     bounds from any set of nodes, which go beyond the paper
    rounded     such bounds from data with errors
    statements  the list of all claims, and where each must be checked

The machinery has one duty: to call each claim wherever `statements` says.
"""
