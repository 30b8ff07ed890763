"""Programs are held sparsely, whatever they were given as, and have two spellings."""

import json
import pickle
import tracemalloc

import numpy as np
import pytest
import scipy.sparse
import sympy

import exactqp
from exactqp import ConstraintProgram, InputError, LimitError
from exactqp.formats.checkpoint import digest
from exactqp.model.written import remember

G = [[0, 2, 0], [-1, 0, 0.5]]
SPELLED = {"shape": [2, 3], "rows": [0, 1, 1], "columns": [1, 0, 2], "values": ["2", "-1", "1/2"]}


def with_rows(rows):
    return ConstraintProgram(None, [1, 1, 1], G=rows, h=[1, 1])


def chain(n):
    P = scipy.sparse.diags([-0.5, 2.0, -0.5], [-1, 0, 1], shape=(n, n))
    return ConstraintProgram(P, np.ones(n), A=np.ones(n), b=1, lb=0)


@pytest.mark.parametrize(
    "rows",
    [
        G,
        np.array(G),
        np.array(G, dtype="float32"),
        np.array(G, dtype=object),
        sympy.SparseMatrix(G),
        scipy.sparse.csc_matrix(G),
        scipy.sparse.dok_array(np.array(G)),
        scipy.sparse.coo_array(([0.5, 1, 1, -1, 0], ([1, 0, 0, 1, 0], [2, 1, 1, 0, 0])), shape=(2, 3)),
        {"shape": [2, 3], "rows": [1, 1, 0, 0, 0], "columns": [2, 0, 1, 0, 0], "values": [0.5, -1, 2, 3, -3]},
    ],
)
def test_every_kind_of_matrix_gives_the_same_program(rows):
    program = with_rows(rows)
    assert program.to_dict()["G"] == [["0", "2", "0"], ["-1", "0", "1/2"]]
    assert program.to_dict(sparse=True)["G"] == SPELLED


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (SPELLED | {"rows": [0, 1, 2]}, "G: rows, entry 3: expected a whole number from 0 to 1"),
        (SPELLED | {"columns": [1, -1, 2]}, "G: columns, entry 2"),
        (SPELLED | {"columns": [1, True, 2]}, "G: columns, entry 2"),
        (SPELLED | {"values": ["1"]}, "equally long"),
        (SPELLED | {"values": ["1", "1", "one"]}, "G, row 2, column 3"),
        (SPELLED | {"shape": [2]}, "shape must be"),
        (SPELLED | {"shape": [10**12, 3]}, "rows is above the limit"),
        ({"shape": [2, 3]}, "the four lists"),
        (scipy.sparse.csr_array([[0, 0, 0], [0, np.nan, 0]]), "G, row 2, column 2"),
    ],
)
def test_bad_sparse_matrices(rows, message):
    with pytest.raises(InputError, match=message):
        with_rows(rows)


def test_memory_grows_with_the_nonzeros():
    tracemalloc.start()
    program = chain(10_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1_000 * 40_000
    assert program.objective([1] * 10_000) == 15_000 + sympy.S.Half
    assert len(program._repr_latex_()) < 3_000
    with pytest.raises(LimitError, match="dense matrices"):
        program.exact  # noqa: B018


def test_public_matrices_are_rational_and_sparse_where_large():
    program = chain(2_001)
    assert isinstance(program.P, sympy.SparseMatrix)
    program.P[7, 8] = 5  # changes a copy
    assert (program.P.shape, program.P[7, 8], program.P[7, 9]) == ((2_001, 2_001), -sympy.S.Half, 0)
    assert isinstance(program.A, sympy.ImmutableMatrix)
    assert ConstraintProgram(program.P, program.q, A=program.A, b=program.b, lb=program.lb) == program


@pytest.mark.parametrize(
    ("n", "in_file", "in_certificate"), [(100, list, list), (101, list, dict), (2_001, dict, dict)]
)
def test_which_spelling_is_used(n, in_file, in_certificate, tmp_path):
    program = chain(n)
    assert (type(program.to_dict()["P"]), type(program.statement()["P"])) == (in_file, in_certificate)
    assert program.statement(like=program.to_dict()) == program.to_dict()
    (tmp_path / "chain.json").write_text(json.dumps(program.statement()))
    assert exactqp.read(tmp_path / "chain.json") == program


def test_the_digest_in_a_released_checkpoint_of_150_variables_still_fits():
    program = ConstraintProgram(2 * scipy.sparse.eye(150), [-1] * 150, lb=0, ub=1)
    assert digest(program.to_dict()) == "5952d3682c33cf632a245ef8251f57324245d1377e3314d8f2cec2c7239f3bb5"


def test_how_it_was_written_is_no_part_of_its_value():
    program = with_rows(G)
    told = remember(program, formula="x1 + x2 + x3")
    assert told == program and hash(told) == hash(program) and program.written.formula is None
    assert pickle.loads(pickle.dumps(told)).written == told.written
