"""Limits on input. docs/limits.md states them."""

from exactqp.base.errors import LimitError

MAX_ORDER = 2_000
MAX_ENTRIES = MAX_ORDER**2
MAX_DIGITS = 100_000
MAX_EXPONENT = 100_000
MAX_DEGREE = 100
MAX_NESTING = 100
MAX_FILE_BYTES = 128 * 2**20

# Proofs hold determinants of the input, so they need more room than the input does.
MAX_CERTIFICATE_DIGITS = 2_000_000
MAX_CERTIFICATE_DEGREE = 2_000
MAX_CERTIFICATE_BYTES = 2**30


def within(amount: int, limit: int, what: str, where: str) -> None:
    """Refuse ``amount`` of ``what`` past ``limit``."""
    if amount > limit:
        raise LimitError(f"{where}: {what} is above the limit of {limit:,}")
