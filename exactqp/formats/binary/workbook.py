"""Excel workbooks. A sheet becomes the text of a table, so that titles and labels are found as in CSV."""

import io
import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any

from exactqp.base.errors import InputError
from exactqp.base.limits import MAX_ENTRIES, MAX_ORDER, within
from exactqp.formats.binary.parts import Request
from exactqp.formats.matrix.text import cell_name

_EXCEL_ROWS = 2**20
_MOST_CELLS = 2 * MAX_ENTRIES  # blank ones included


def sheet_text(data: bytes, request: Request) -> str:
    """The named sheet, or else the first with a number or a formula, with tabs between its cells."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # openpyxl warns of styles and extensions, which hold no values
        book = _open(data, request.name, results=False)
        names = [sheet.title for sheet in book.worksheets]
        chosen = request.named_part(names)
        if chosen is None:
            chosen = _first_filled(book, request.name)
            request.note_choice(chosen, names)
        rows = list(_rows(book[chosen], request.name, square=request.square))
        if any(_is_formula(value) for row in rows for value in row):
            results = _rows(_open(data, request.name, results=True)[chosen], request.name)
            rows = _with_results(rows, list(results), request.name)
    return "\n".join("\t".join(_text(value, request.decimal) for value in row) for row in rows).rstrip()


def _open(data: bytes, name: str, *, results: bool) -> Any:
    try:
        import openpyxl
    except ImportError:
        raise InputError(
            f"{name}: reading a workbook needs openpyxl; run pip install 'exactqp[xlsx]', "
            f"or save the sheet as CSV"
        ) from None
    return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=results, keep_links=False)


def _first_filled(book: Any, name: str) -> str:
    sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    for sheet in sheets:
        values = (value for row in _rows(sheet, name) for value in row)
        if any(isinstance(value, int | float) or _is_formula(value) for value in values):
            return str(sheet.title)
    return str(sheets[0].title)  # its entries may all be text, such as 1/3


def _rows(sheet: Any, name: str, *, square: bool = False) -> Iterator[list[Any]]:
    sheet.reset_dimensions()  # some writers state a size that is too small
    cells = 0
    for row in islice(sheet.iter_rows(values_only=True), _EXCEL_ROWS):
        cells += len(row)
        within(cells, _MOST_CELLS, "the number of cells", name)
        if square and len(row) > MAX_ORDER:
            numbers = sum(isinstance(value, int | float) for value in row)
            within(numbers - 1, MAX_ORDER, "the order", name)  # one may be a label
        yield list(row)


def _is_formula(value: Any) -> bool:
    is_array_formula = hasattr(value, "ref")
    return is_array_formula or (isinstance(value, str) and value.startswith("="))


def _with_results(rows: list[list[Any]], results: list[list[Any]], name: str) -> list[list[Any]]:
    """Formulas are never run. The workbook holds what they gave when it was saved."""
    for i, (row, result_row) in enumerate(zip(rows, results)):
        for j, (value, result) in enumerate(zip(row, result_row)):
            if result is None and _is_formula(value) and '""' not in str(value):
                raise InputError(
                    f"{name}, cell {cell_name(i, j)}: the formula has no stored result; "
                    f"open the workbook in a spreadsheet program and save it"
                )
    return results


def _text(value: Any, decimal: str) -> str:
    """A date keeps its hyphens, so it can be a label but no entry: Excel turns a typed 1/2 into one."""
    if value is None:
        return ""
    if isinstance(value, float):
        return str(value).replace(".", decimal)
    if hasattr(value, "date"):
        return str(value.date())
    return " ".join(str(value).replace('"', "'").split())
