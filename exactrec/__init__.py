"""Optimal recovery from values and gradients, in exact arithmetic and with certificates.

The names in `__all__` are the whole public interface; the submodules are private.
"""

from exactrec.api.cells import Cell, Polynomial
from exactrec.api.certify import Claim, Report, check
from exactrec.api.results import Admissibility, Cubature, Estimate, Norms, Sphere, Witness
from exactrec.api.samples import Samples
from exactrec.api.simplex import Simplex
from exactrec.api.splines import ErrorSpline, RecoverySpline
from exactrec.arithmetic.surds import Surd
from exactrec.errors import InconsistentDataError, InputError, InputNotice, LimitError

__version__ = "0.1.0"

__all__ = [
    "Admissibility",
    "Cell",
    "Claim",
    "Cubature",
    "ErrorSpline",
    "Estimate",
    "InconsistentDataError",
    "InputError",
    "InputNotice",
    "LimitError",
    "Norms",
    "Polynomial",
    "RecoverySpline",
    "Report",
    "Samples",
    "Simplex",
    "Sphere",
    "Surd",
    "Witness",
    "check",
]
