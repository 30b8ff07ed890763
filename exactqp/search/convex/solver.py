"""From proposals to the exact answer. Whatever the floats say, only the exact conditions decide."""

from collections.abc import Callable
from functools import cache, partial
from itertools import islice

from exactqp.model.exact import SparseData
from exactqp.search.convex import homotopy
from exactqp.search.convex.auxiliary import crossed_bounds, without_optimum
from exactqp.search.convex.conditions import Conditions, Guess, Trial
from exactqp.search.convex.outcomes import Optimum, Outcome

_LEAST_VARIABLES = 13
_LEAST_CONSTRAINTS = 200
_ROUNDS = 4
_FEW_MISTAKES = 8  # exact steps mend so many sooner than another float solver would
_PATIENCE = 2  # switches of all wrong unknowns that may fail to lessen their number


def wants_floats(data: SparseData) -> bool:
    """Whether loading the float solvers costs less than pivoting exactly from the start."""
    return len(data.q) >= _LEAST_VARIABLES or len(data.h) + len(data.b) >= _LEAST_CONSTRAINTS


def solve_linear(data: SparseData, hints: bool) -> Optimum:
    """The optimum of a linear program that is known to have one."""
    found = Solver(Conditions(data), hints).optimum()
    assert found is not None
    return found


class Solver:
    """``watch`` sees each trial, and whether the floats are done with. A ``resumed`` guess replaces them."""

    def __init__(
        self,
        conditions: Conditions,
        hints: bool,
        watch: Callable[[Trial, bool], None] = lambda trial, is_final_stage: None,
        resumed: Guess | None = None,
    ) -> None:
        self._conditions, self._watch, self._resumed = conditions, watch, resumed
        self._hints = hints and wants_floats(conditions.data)

    def outcome(self) -> Outcome | None:
        """A point that meets the conditions, or why there is none. A convex program never gives None."""
        data = self._conditions.data
        refutation = cache(lambda: without_optimum(data, partial(solve_linear, hints=self._hints)))
        return crossed_bounds(data) or self.optimum(lambda: refutation() is not None) or refutation()

    def optimum(self, has_none: Callable[[], bool] = lambda: False) -> Optimum | None:
        """``has_none`` is an exact test, which is worth its cost once the floats suspect as much."""
        start = None
        if self._resumed is not None:
            start = self._tried(self._resumed)
        elif self._hints:
            start = self._best_proposal(has_none)
            if (start is None or len(start.wrong) > _FEW_MISTAKES) and has_none():
                return None
        start = start or self._improved(self._conditions.blind_guess())
        end = homotopy.finish(start, self._hints, lambda trial: self._watch(trial, True))
        return None if end is None else end.optimum()

    def _best_proposal(self, has_none: Callable[[], bool]) -> Trial | None:
        from exactqp.search.convex.hints.proposals import proposals

        best = None
        for series in proposals(self._conditions):
            mistakes = self._conditions.size + 1
            for guess in islice(series, _ROUNDS):
                if guess is None:
                    if has_none():
                        return None
                    break
                trial = self._improved(guess)
                if best is None or len(trial.wrong) < len(best.wrong):
                    best = trial
                if not 0 < len(trial.wrong) < mistakes:  # it is right, or a closer look did not help
                    break
                mistakes = len(trial.wrong)
            if best is not None and len(best.wrong) <= _FEW_MISTAKES:
                break
        return best

    def _improved(self, guess: Guess) -> Trial:
        """Switch all wrong unknowns at once, for as long as that lessens their number."""
        trial = best = self._tried(guess)
        failures = 0
        while trial.wrong and failures < _PATIENCE and len(trial.wrong) <= 2 * len(best.wrong) + 4:
            earlier, trial = trial, self._tried(trial.switched())
            if len(trial.wrong) < len(best.wrong):
                best = trial
            else:
                failures += _PATIENCE if trial.wrong == earlier.wrong else 1
        return best

    def _tried(self, guess: Guess) -> Trial:
        trial = Trial(self._conditions, guess, self._hints)
        self._watch(trial, False)
        return trial
