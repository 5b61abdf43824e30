"""Puts users' names into Cypher text so that they stay names.

Labels, types and keys cannot be parameters without losing the planner's indexes, so they are quoted.
"""

import re
from collections.abc import Iterable


def quote(name: str) -> str:
    r"""`name` as a Cypher identifier.

    The parser replaces `\u0060` by a backtick even inside backticks, so backslashes are escaped as well.

    >>> print(quote("my `odd` label"))
    `my ``odd`` label`
    """
    return "`" + name.replace("\\", "\\u005C").replace("`", "``") + "`"


def as_typed(name: str) -> str:
    """The same for people to read: a plain word needs no backticks."""
    return name if re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII) else quote(name)


def any_of(names: Iterable[str]) -> str:
    """What follows the variable in a pattern that matches any of these labels or types; all if none.

    >>> f"(n{any_of(['Service', 'Queue'])})"
    '(n:`Service`|`Queue`)'
    """
    alternatives = "|".join(map(quote, names))
    return f":{alternatives}" if alternatives else ""
