"""Small pieces of English for messages."""


def counted(count: int, one: str, many: str | None = None) -> str:
    """
    >>> counted(1, "ray"), counted(2_500, "vertex", "vertices")
    ('1 ray', '2,500 vertices')
    """
    return f"{count:,} {one if count == 1 else many or one + 's'}"
