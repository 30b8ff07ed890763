"""Which reader a binary file goes to. numpy and openpyxl are loaded only for such a file."""

import dataclasses

from exactqp.base.errors import InputError
from exactqp.formats.binary.parts import Request, blaming, open_archive
from exactqp.formats.binary.workbook import sheet_text
from exactqp.formats.matrices import read_cells
from exactqp.formats.matrix.text import MatrixText
from exactqp.formats.options import ReadOptions

_ZIP, _NPY, _MAT = b"PK\x03\x04", b"\x93NUMPY", (b"MATLAB 5.0 MAT", b"MATLAB 7.3 MAT")


def is_binary(data: bytes) -> bool:
    return data.startswith((_ZIP, _NPY, *_MAT))


def read_binary(
    data: bytes, name: str, options: ReadOptions, *, square: bool, key: str | None = None
) -> MatrixText:
    """The matrix in an xlsx, npy, npz or mat file. ``key`` is the problem file's key that names the file."""
    request = Request(name, square, options.part, key, options.decimal or ".")
    with blaming(name):
        is_workbook = data.startswith(_ZIP) and "xl/workbook.xml" in open_archive(data, name).namelist()
        text = sheet_text(data, request) if is_workbook else _array_text(data, request)
    matrix = read_cells(text, name, options, square=square, is_sheet=is_workbook)
    return dataclasses.replace(matrix, notes=(*request.notes, *matrix.notes))


def _array_text(data: bytes, request: Request) -> str:
    from exactqp.formats.binary.arrays import array_text, npy_arrays, npz_arrays
    from exactqp.formats.binary.matlab import mat_arrays

    if data.startswith(_NPY):
        return array_text(npy_arrays(data, request.name), request)
    if data.startswith(_MAT):
        return array_text(mat_arrays(data, request.name), request)
    archive = open_archive(data, request.name)
    if not all(member.endswith(".npy") for member in archive.namelist()):
        raise InputError(
            f"{request.name}: this is a zip archive, or a spreadsheet that is not xlsx; "
            f"unpack it, or save the sheet as xlsx or CSV"
        )
    return array_text(npz_arrays(archive, request.name), request)
