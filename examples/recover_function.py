"""Recover a function and its integral from a triangle's vertices (Theorem 4.1).

The Hessian of f = x1 x2 + x1^2/2 has norm below 2, so |f - p_f| <= 2 E.
"""

from fractions import Fraction

from exactrec import Simplex

L = 2


def f(x1, x2):
    return x1 * x2 + Fraction(x1**2, 2)


T = Simplex([(0, 0), (4, 0), (1, 3)])
values = [f(*v) for v in T.vertices]
gradients = [(x1 + x2, x1) for x1, x2 in T.vertices]
p = T.recover(values, gradients)

for x in [(1, 1), (2, 1), (3, 0), (2, 2)]:
    print(f"at {x}: f = {f(*x)}, p_f = {p(x)}, guaranteed within {L * T.error(x)}")

rule = T.cubature()
weights = [*rule.value_weights, *(w for row in rule.gradient_weights for w in row)]
data = [*values, *(g for row in gradients for g in row)]
integral = sum(w * datum for w, datum in zip(weights, data, strict=True))
print(f"the integral is {integral} within {L * rule.error}")
