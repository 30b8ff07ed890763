"""The symbolic proofs hold, their controls fail, and a wrong formula would be noticed."""

import pytest

from exactqp.algebra import ring_formulas
from proofs.__main__ import main
from proofs.identities import IDENTITIES, Identity, lemma_3_8


@pytest.mark.parametrize(
    ("identity", "size"),
    [pytest.param(each, size, id=f"{each.name} {size}") for each in IDENTITIES for size in each.sizes],
)
def test_the_identity_holds_and_its_control_fails(identity, size):
    assert identity.check(size) == (True, True)


def test_the_command_says_what_it_proved(capsys):
    lemma = [Identity("Lemma 3.8", lemma_3_8, "k", ((2,),), ((3,),))]
    assert main([], lemma) == 0
    output = capsys.readouterr().out
    assert "k = 2" in output and "k = 3" not in output and "for the listed sizes" in output
    assert main(["--larger"], lemma) == 0
    assert "k = 3" in capsys.readouterr().out


def test_a_fault_in_the_library_fails_the_proof(monkeypatch, capsys):
    right = ring_formulas.bordered_determinant
    monkeypatch.setattr(ring_formulas, "bordered_determinant", lambda D: -right(D))
    assert main([], [Identity("Lemma 3.8", lemma_3_8, "k", ((2,),), ())]) == 1
    assert "FALSE" in capsys.readouterr().out


def test_a_control_that_holds_fails_the_proof(capsys):
    assert main([], [Identity("Vacuous", lambda k: (0, 0, 0), "k", ((1,),), ())]) == 1
    assert "CONTROL HOLDS" in capsys.readouterr().out
