"""The flags that say how to read a file."""

import argparse
from dataclasses import fields

from exactqp.formats.options import (
    DECIMAL_MARKS,
    DELIMITERS,
    LABELS,
    MATRIX_FORMATS,
    PROBLEM_FORMATS,
    TRIANGLES,
    ReadOptions,
)


def add_read_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading", "Needed only where a message asks for one.")
    group.add_argument(
        "--format", type=str.lower, choices=PROBLEM_FORMATS + MATRIX_FORMATS, help="the file's format"
    )
    group.add_argument("--encoding", metavar="NAME", help="the text encoding, such as cp1251")
    # No choices here: the character itself is accepted beside its name.
    group.add_argument("--delimiter", metavar=f"{{{','.join(DELIMITERS)}}}", help="what separates entries")
    group.add_argument(
        "--decimal",
        metavar=f"{{{','.join(DECIMAL_MARKS)}}}",
        help="a table's decimal mark; the other mark groups thousands",
    )
    group.add_argument(
        "--labels", type=str.lower, choices=LABELS, help="which of a table's rows and columns have names"
    )
    group.add_argument(
        "--triangle",
        type=str.lower,
        choices=TRIANGLES,
        help="mirror this triangle; the other holds only zeros or blanks",
    )
    group.add_argument(
        "--part", metavar="NAME", help="the sheet of a workbook, or the array of a mat or npz file"
    )
    group.add_argument(
        "--symmetrize", action="store_true", help="take (A + A')/2 of a matrix that is not symmetric"
    )


def read_options(namespace: argparse.Namespace) -> ReadOptions:
    return ReadOptions(**{field.name: getattr(namespace, field.name) for field in fields(ReadOptions)})
