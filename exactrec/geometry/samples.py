"""First-order data: a value and a gradient at a node."""

from typing import NamedTuple

from flint import fmpq

from exactrec.arithmetic.rationals import Vector


class Sample(NamedTuple):
    node: Vector
    value: fmpq
    gradient: Vector
