"""The MPS and QPS formats, free and fixed."""

import re
from collections.abc import Callable

from gmpy2 import mpq

from exactqp.algebra.multivariate import Terms, add_term
from exactqp.base.errors import excerpt
from exactqp.base.limits import MAX_CONSTRAINTS, MAX_NONZEROS, within
from exactqp.formats.program_builder import Constraint
from exactqp.formats.solver.common import first_that_reads
from exactqp.formats.solver.epigraph import QuadraticRow
from exactqp.formats.solver.mps_linear import LinearSections
from exactqp.formats.solver.mps_lines import Layout
from exactqp.model.constraint_program import ConstraintProgram

_SENSES = ("MIN", "MINIMIZE", "MINIMISE", "MAX", "MAXIMIZE", "MAXIMISE")
_MAXIMIZE_COMMENT = re.compile(r"(?im)^\* *SENSE: *Max")


def read_mps(text: str, name: str) -> tuple[ConstraintProgram, tuple[str, ...]]:
    """The program, and notes on how it was read. Names hold spaces only where splitting at spaces fails."""
    within(text.count("\n"), MAX_NONZEROS, "the number of lines", name)
    rows = text.count("\n ", text.find("ROWS\n"), max(text.find("\nCOLUMNS"), 0))
    within(rows - 1, MAX_CONSTRAINTS, "the number of constraints", name)  # one is the objective
    return first_that_reads(_Reader(text, name, layout) for layout in Layout)


class _Reader(LinearSections):
    def __init__(self, text: str, name: str, layout: Layout) -> None:
        super().__init__(text, name, layout)
        self._maximize: bool | None = None
        self._hessian: dict[tuple[str, str], mpq] = {}
        self._hessian_section = ""
        self._row_products: dict[str, tuple[Terms, int]] = {}  # with where they begin

    def read(self) -> None:
        readers: dict[str, Callable[[list[str]], None]] = {
            "OBJSENSE": self._read_sense,
            "OBJNAME": self._read_objective_name,
            **dict.fromkeys(("ROWS", "LAZYCONS"), self.read_row),
            "COLUMNS": self.read_column,
            **dict.fromkeys(("RHS", "RANGES"), self.read_side),
            "BOUNDS": self.read_bound,
            **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION"), self._read_hessian),
            "QCMATRIX": self._read_row_product,
        }
        for fields in self.records():
            readers[self.section](fields)
        self._finish_sense()
        self._finish_linear_objective()
        self._finish_quadratic_objective()
        self._finish_rows()
        self._finish_bounds()

    def _read_sense(self, fields: list[str]) -> None:
        if len(fields) > 1 or fields[0].upper() not in _SENSES or self._maximize is not None:
            raise self.error(f"OBJSENSE takes one MIN or MAX, found {excerpt(' '.join(fields))}")
        self._maximize = fields[0].upper().startswith("MAX")

    def _read_objective_name(self, fields: list[str]) -> None:
        if len(fields) > 1 or self.objective is not None:
            raise self.error("OBJNAME takes one name, and stands before ROWS")
        self.objective = fields[0]

    def _products(self, fields: list[str]) -> list[tuple[str, str, mpq]]:
        if len(fields) not in (3, 5):
            raise self.malformed("two columns and a number", fields)
        first = self.column(fields[0])
        return [
            (first, self.column(name), self.number(text)) for name, text in zip(fields[1::2], fields[2::2])
        ]

    def _read_hessian(self, fields: list[str]) -> None:
        if self.argument not in ("", self.objective):
            raise self.unsupported("quadratic constraints", self.argument)
        if self._hessian_section not in ("", self.section):
            raise self.error(f"the objective has both {self._hessian_section} and {self.section}")
        self._hessian_section = self.section
        for first, second, value in self._products(fields):
            if (first, second) in self._hessian:
                self.note("twice", f"added up the entries for {excerpt(first)} and {excerpt(second)}")
                value += self._hessian[first, second]
            self._hessian[first, second] = value

    def _read_row_product(self, fields: list[str]) -> None:
        """QCMATRIX gives both triangles of x'Qx, which is not halved."""
        if self.kinds.get(self.argument, "N") == "N":
            raise self.error(f"QCMATRIX names {excerpt(self.argument)}, which is not a constraint in ROWS")
        terms, _ = self._row_products.setdefault(self.argument, ({}, self.position))
        for first, second, value in self._products(fields):
            add_term(terms, (min(first, second), max(first, second)), value, self.name)

    def _finish_sense(self) -> None:
        self.subject = "the objective"
        self.program.maximize = bool(self._maximize)
        if self._maximize is not None:
            return
        if _MAXIMIZE_COMMENT.search(self.text, 0, 10_000):
            self.program.maximize = True
            self.note("sense", "it is maximised, as PuLP's comment SENSE says; other solvers would minimise")
        elif not self.writer.states_sense:
            self.note(
                "sense",
                f"it is minimised, but {self.writer.name} leaves the sense out of its MPS files; "
                f"to maximise, add the line OBJSENSE MAX before ROWS",
            )

    def _finish_linear_objective(self) -> None:
        if self.objective is None:
            return
        if self.kinds.get(self.objective) != "N":
            raise self.error(f"OBJNAME names {excerpt(self.objective)}, which is not an N row")
        terms = self.program.objective
        terms.update(((name,), value) for name, value in self.entries[self.objective].items())
        if not (side := self.sides["RHS"].get(self.objective)):
            return
        if self.writer.negates_constant:
            terms[()] = -side
            self.note("constant", "its right-hand side is minus its constant, as all but GLPK read it")
        else:
            terms[()] = side
            self.note(
                "constant",
                f"its right-hand side is its constant, since {self.writer.name} wrote the file; "
                f"other solvers take the opposite sign",
            )

    def _finish_quadratic_objective(self) -> None:
        """The objective has x'Qx/2. QMATRIX gives all of Q, and the other sections one triangle."""
        self.subject, hessian = self._hessian_section, self._hessian
        is_whole = self._hessian_section == "QMATRIX"
        for (first, second), value in hessian.items():
            if is_whole and hessian.get((second, first), 0) != value:
                raise self.error(
                    f"the entries for {excerpt(first)} and {excerpt(second)} differ, but it must be symmetric"
                )
            if not is_whole and first != second and (second, first) in hessian:
                self.note(
                    "both",
                    "both triangles are given, and are added up as Gurobi, HiGHS and SCIP add them; "
                    "for a whole symmetric matrix, name the section QMATRIX",
                )
            coefficient = value / 2 if is_whole or first == second else value
            monomial = (first, second) if first < second else (second, first)
            add_term(self.program.objective, monomial, coefficient, self.name)

    def _finish_rows(self) -> None:
        for row, kind in self.kinds.items():
            if kind == "N":
                continue
            constraint = Constraint(row, self.entries[row], *self.limits(row))
            products, position = self._row_products.get(row, ({}, 0))
            if products:
                self.quadratic_rows.append(QuadraticRow(constraint, products, position))
            else:
                self.program.add_row(*constraint)

    def _finish_bounds(self) -> None:
        self.subject = "BOUNDS"
        for name, upper in self.upper_without_lower().items():
            if upper >= 0:
                continue
            if self.writer.negative_upper_frees:
                self.program.lower[name] = None
                self.note("lower", f"{excerpt(name)} has a negative upper bound, so it has no lower bound")
            else:
                self.note(
                    "lower",
                    f"{excerpt(name)} has a negative upper bound, but keeps the lower bound 0, "
                    f"since {self.writer.name} wrote the file",
                )
