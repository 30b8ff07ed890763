"""Exact, certified optima of nonconvex quadratic programs and thresholds of copositivity.

The names in ``__all__`` are the public interface. Each is loaded on first use, so that verifying a
certificate imports no solver.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from exactqp.algebra.formulas import (
        bordered_determinant,
        determinant_of_rank_one_sum,
        determinant_of_sum,
        sherman_morrison_determinant,
        sherman_morrison_determinant_by_inverse,
        sherman_morrison_inverse,
        woodbury_determinant,
        woodbury_inverse,
    )
    from exactqp.algebra.real import RealAlgebraic
    from exactqp.api.certificates import save_certificate, verify
    from exactqp.api.questions import copositive, domain, solve, solve_qp, threshold
    from exactqp.api.teaching import explain, plot_determinants, plot_program, plot_staircase
    from exactqp.base.errors import (
        CertificateError,
        ExactQPError,
        HypothesisError,
        InputError,
        LimitError,
        ReadingNote,
        RoundedFloatWarning,
    )
    from exactqp.formats.load import read
    from exactqp.gallery.catalog import example, examples
    from exactqp.model.constraint_program import ConstraintProgram
    from exactqp.model.generator_program import GeneratorProgram
    from exactqp.model.parametral import ParametralMatrix
    from exactqp.model.results import Classification, Domain, NoThresholdError, Progress, Solution, Threshold
    from exactqp.model.trace import Trace
    from exactqp.paper.copositivity import (
        cottle_habetler_lemke,
        exact_order,
        is_almost_copositive,
        is_copositive,
        is_copositive_of_order,
        is_strictly_copositive,
    )
    from exactqp.paper.skeleton import algorithm_I
    from exactqp.reductions.generators import to_generators

__all__ = [
    "CertificateError",
    "Classification",
    "ConstraintProgram",
    "Domain",
    "ExactQPError",
    "GeneratorProgram",
    "HypothesisError",
    "InputError",
    "LimitError",
    "NoThresholdError",
    "ParametralMatrix",
    "Progress",
    "ReadingNote",
    "RealAlgebraic",
    "RoundedFloatWarning",
    "Solution",
    "Threshold",
    "Trace",
    "algorithm_I",
    "bordered_determinant",
    "copositive",
    "cottle_habetler_lemke",
    "determinant_of_rank_one_sum",
    "determinant_of_sum",
    "domain",
    "exact_order",
    "example",
    "examples",
    "explain",
    "is_almost_copositive",
    "is_copositive",
    "is_copositive_of_order",
    "is_strictly_copositive",
    "plot_determinants",
    "plot_program",
    "plot_staircase",
    "read",
    "save_certificate",
    "sherman_morrison_determinant",
    "sherman_morrison_determinant_by_inverse",
    "sherman_morrison_inverse",
    "solve",
    "solve_qp",
    "threshold",
    "to_generators",
    "verify",
    "woodbury_determinant",
    "woodbury_inverse",
]

_HOMES = {
    "algebra.formulas": (
        "bordered_determinant",
        "determinant_of_rank_one_sum",
        "determinant_of_sum",
        "sherman_morrison_determinant",
        "sherman_morrison_determinant_by_inverse",
        "sherman_morrison_inverse",
        "woodbury_determinant",
        "woodbury_inverse",
    ),
    "algebra.real": ("RealAlgebraic",),
    "api.certificates": ("save_certificate", "verify"),
    "api.questions": ("copositive", "domain", "solve", "solve_qp", "threshold"),
    "api.teaching": ("explain", "plot_determinants", "plot_program", "plot_staircase"),
    "base.errors": (
        "CertificateError",
        "ExactQPError",
        "HypothesisError",
        "InputError",
        "LimitError",
        "ReadingNote",
        "RoundedFloatWarning",
    ),
    "formats.load": ("read",),
    "gallery.catalog": ("example", "examples"),
    "model.constraint_program": ("ConstraintProgram",),
    "model.generator_program": ("GeneratorProgram",),
    "model.parametral": ("ParametralMatrix",),
    "model.results": ("Classification", "Domain", "NoThresholdError", "Progress", "Solution", "Threshold"),
    "model.trace": ("Trace",),
    "paper.copositivity": (
        "cottle_habetler_lemke",
        "exact_order",
        "is_almost_copositive",
        "is_copositive",
        "is_copositive_of_order",
        "is_strictly_copositive",
    ),
    "paper.generators": ("to_generators",),
    "paper.skeleton": ("algorithm_I",),
}


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def _load(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"exactqp.{module}"), name)
    raise AttributeError(f"module 'exactqp' has no attribute '{name}'")


if not TYPE_CHECKING:  # hidden from type checkers, which should flag a misspelt name
    __getattr__ = _load
