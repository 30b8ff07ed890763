"""The names that formulas use."""

from typing import Any, TypeAlias

from exactqp.base.errors import InputError, excerpt
from exactqp.base.limits import MAX_VARIABLES, within

# The names met so far, in order, each with its sympy symbol (None for a name that came from text).
Names: TypeAlias = dict[str, Any]


def register(names: Names, name: str, symbol: Any, where: str) -> str:
    """Note a name. Sympy tells symbols apart by their assumptions too, which a result could not show."""
    known = names.get(name)
    if known is None:
        names[name] = symbol
        within(len(names) - 1, MAX_VARIABLES, "the number of variables", where)  # one may be a parameter
    elif symbol is not None and known != symbol:
        raise InputError(f"{where}: two different symbols are both named {excerpt(name)}")
    return name
