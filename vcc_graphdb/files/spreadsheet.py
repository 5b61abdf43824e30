"""Keeps a user's text from being run as a formula when a CSV file is opened in a spreadsheet."""

import re

_FORMULA = re.compile(r"'*(\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r\n])")


def as_text(cell: str) -> str:
    """Put an apostrophe before what could start a formula.

    Text that already looks escaped gets one more, so that different names stay different.

    >>> as_text("=1+1"), as_text("'=1+1"), as_text("'s-Hertogenbosch")
    ("'=1+1", "''=1+1", "'s-Hertogenbosch")
    """
    return "'" + cell if _FORMULA.match(cell) else cell
