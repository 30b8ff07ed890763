"""The terms that dots stand for, in x1 + ... + x5, x1 <= ... <= x5 and x1, ..., x5."""

import re
from collections.abc import Callable, Iterator
from itertools import pairwise

from exactqp.base.errors import InputError, excerpt
from exactqp.base.limits import MAX_NESTING, spend_terms, within
from exactqp.formats.formulas.text.words import SUBSCRIPT_DIGITS, TERM_END, split_outside_brackets

_DOTS = re.compile(r"\.{3,}+")
_COMMA_LEFT_OUT = re.compile(r"(?<=\w)\s*+,?\s*+\.{3,}+\s*+,?\s*+(?=\w)")


def without_dots(text: str, with_size: Callable[[str], str], depth: int = 0) -> str:
    """``with_size`` puts a number for the n in the last term of a run.

    >>> without_dots("2(x1 x2 + ... + x4 x5)", str)
    '2(x1 x2 + x2 x3 + x3 x4 + x4 x5)'
    """
    if "..." not in text:
        return text
    within(depth, MAX_NESTING, "the nesting", excerpt(text))
    pieces = split_outside_brackets(_COMMA_LEFT_OUT.sub(", ..., ", text), TERM_END)
    filled: list[str] = []
    for k, piece in enumerate(pieces):
        if _DOTS.fullmatch(piece.strip()) and 2 <= k < len(pieces) - 2:
            pieces[k + 2] = with_size(pieces[k + 2])
            filled.pop()  # the sign before the dots
            piece = "".join(f"{pieces[k - 1]} {term} " for term in _missing_terms(pieces, k, text))
        elif "..." in piece:
            parts = list(_around_brackets(piece))
            if any("..." in outside for outside in parts[::2]):
                raise _unclear(text)
            parts[1::2] = [without_dots(inside, with_size, depth + 1) for inside in parts[1::2]]
            piece = "".join(parts)
        filled.append(piece)
    return "".join(filled)


def _around_brackets(term: str) -> Iterator[str]:
    """What stands outside and inside the outermost brackets, in turn."""
    level, start = 0, 0
    for bracket in re.finditer("[()]", term):
        level += 1 if bracket[0] == "(" else -1
        if (bracket[0], level) in (("(", 1), (")", 0)):
            end = bracket.end() if level else bracket.start()
            yield term[start:end]
            start = end
    if level:
        raise _unclear(term)
    yield term[start:]


def _missing_terms(pieces: list[str], k: int, text: str) -> Iterator[str]:
    """The terms for the dots in pieces[k]. All numbers that change must rise by one and the same step."""
    shape, last = _shape(pieces[k + 2])
    run = _run_before(pieces, k, shape)
    if not run or pieces[k + 1] != pieces[k - 1]:
        raise _unclear(text)
    moving = [a != b for a, b in zip(run[0], last)]
    steps = {b - a for old, new in pairwise(run) for a, b, moves in zip(old, new, moving) if moves or a != b}
    distances = {b - a for a, b, moves in zip(run[-1], last, moving) if moves}
    step, distance = min(steps, default=1), min(distances, default=0)
    if len(steps) > 1 or len(distances) > 1 or step <= 0 or distance <= 0 or distance % step:
        raise _unclear(text)
    spend_terms(distance // step * (1 + len(pieces[k + 2]) // 4), excerpt(text))
    spelling = re.split("[0-9]++", pieces[k - 2].strip().translate(SUBSCRIPT_DIGITS))
    for offset in range(step, distance, step):
        numbers = [str(number + offset * moves) for number, moves in zip(run[-1], moving)]
        yield "".join(words + number for words, number in zip(spelling, [*numbers, ""]))


def _run_before(pieces: list[str], k: int, shape: list[str]) -> list[list[int]]:
    """The numbers in the terms of this shape that lead up to the dots. None do if their signs alternate."""
    joint = pieces[k - 1]
    run: list[list[int]] = []
    for at in range(k - 2, -1, -2):
        other, numbers = _shape(pieces[at])
        if other != shape:
            break
        before = pieces[at - 1] if at else ""
        if joint in ("+", "-") and (before == "-") != (joint == "-"):
            return [] if at >= k - 4 and before in ("+", "-") else run[::-1]
        run.append(numbers)
        if before != joint:
            break
    return run[::-1]


def _shape(term: str) -> tuple[list[str], list[int]]:
    """A term's whole numbers, and the text between them."""
    plain = re.sub(r"\(([0-9]++)\)", r"\1", term.translate(SUBSCRIPT_DIGITS))
    parts = re.split("([0-9]++)", plain)
    if any(len(number) > 9 or re.match("0[0-9]", number) for number in parts[1::2]):
        return [term], []
    return [re.sub(r"[\s_*]", "", words) for words in parts[::2]], [int(number) for number in parts[1::2]]


def _unclear(text: str) -> InputError:
    return InputError(
        f"it is not clear what the dots in {excerpt(text.strip())} stand for; write the terms out"
    )
