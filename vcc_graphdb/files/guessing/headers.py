"""The column names that people give to the two ends of a relationship."""

import re
from collections.abc import Sequence

from vcc_graphdb.files.limits import MOST_COLUMNS

_PLAIN_PAIRS = [("source", "target"), ("from", "to"), ("src", "dst")]
_PAIRS = [
    *_PLAIN_PAIRS,
    *((source, target) for source in ("source", "src", "origin") for target in ("destination", "dest")),
    ("source", "dst"),
    ("src", "tgt"),
    ("start", "end"),
    ("caller", "callee"),
    ("parent", "child"),
    ("sender", "receiver"),
    ("sender", "recipient"),
]
_END_WORDS = ("source", "src", "from", "origin", "target", "dst", "to", "dest", "destination")
_VALUE_TITLE = re.compile(r"weight|cost|capacity|length|distance|km|amount|count|kind|type|date|time(stamp)?")
_TIME_WORDS = {"at", "date", "day", "month", "time", "timestamp", "valid", "year"}
_COLUMN_WORD = re.compile(
    r"(account|airport|app|application|author|by|call|called|child|cited|citing|city|client|code|component"
    r"|consumer|customer|depend|dependencies|dependency|dependent|downstream|employee|end|follow|followee|follower|from"
    r"|head|host|id|import|item|key|left|link|manager|module|name|need|next|node|on|package|page|parent|person"
    r"|predecessor|producer|provider|report|require|right|router|server|service|source|start|station|stop"
    r"|sink|successor|supplier|system|tail|target|task|to|upstream|url|use|user|vertex)s?"
)
_IMPORT_FIELD = re.compile(r"[^:]*:(START_ID|END_ID|ID)\s*(?:\((.*)\))?\s*(\{.*\})?", re.IGNORECASE)
_CYPHER_COLUMN = re.compile(r"[a-z]\w*\.(name|id|key|title|code|uid|uuid)|(element)?id\(\w+\)", re.IGNORECASE)
_LETTER_PAIRS = ("ab", "ij", "st", "uv", "xy")
_LONGEST_TITLE = 200


def plain_ends(header: Sequence[str]) -> list[tuple[int, int]]:
    """The pairs of columns whose names leave no doubt that this row is a header."""
    header = header[:MOST_COLUMNS]
    roles = [import_field(name)[0] for name in header]
    if "START_ID" in roles and "END_ID" in roles:
        return [(roles.index("START_ID"), roles.index("END_ID"))]
    if "~start_node_id" in header and "~end_node_id" in header:
        return [(header.index("~start_node_id"), header.index("~end_node_id"))]
    return _matches([_words(name) for name in header], _PLAIN_PAIRS, qualified=False)


def likely_ends(header: Sequence[str]) -> list[tuple[int, int]]:
    """The best pairs of columns, including such as `origin, dest` and `FromNodeId, ToNodeId`."""
    words = [_words(name) for name in header[:MOST_COLUMNS]]
    return (
        plain_ends(header)
        or _matches(words, [pair for pair in _PAIRS if pair != ("start", "end")], qualified=False)
        or _matches(words, _PAIRS, qualified=True)
    )


def sounds_like_header(cells: Sequence[str]) -> bool:
    """Whether a row names two ends, or starts with two cells in the words of column names.

    >>> sounds_like_header(["Service", "depends_on"]), sounds_like_header(["mail-service", "smtp"])
    (True, False)
    >>> sounds_like_header(["a.name", "type(r)", "b.name"]), sounds_like_header(["a.com", "b.com"])
    (True, False)
    """
    if sum(bool(_CYPHER_COLUMN.fullmatch(cell)) for cell in cells) >= 2:
        return True
    names = [_words(re.sub(r"([ _][abAB]|[12])$", "", cell)) for cell in cells[:2]]
    in_column_words = all(words and all(map(_COLUMN_WORD.fullmatch, words)) for words in names)
    extends = len(names) == 2 and set(names[0]) < set(names[1])  # As `unit_id, depends_on_unit_id` does.
    if extends and any(map(_COLUMN_WORD.fullmatch, names[0])):
        in_column_words = all(map(_COLUMN_WORD.fullmatch, set(names[1]) - set(names[0])))
    has_an_end = any(cell.lower().partition("_")[0] in _END_WORDS for cell in cells[:2])
    return in_column_words or has_an_end or list(cells[:2]) == ["u", "v"] or bool(likely_ends(cells))


def twin_titles(header: Sequence[str]) -> tuple[int, int] | None:
    """Two columns that are called alike but for the end that they mean, if one is among the first two.

    >>> twin_titles(["line", "bus0", "bus1"]), twin_titles(["a.name", "r.name", "b.name"])
    ((1, 2), (0, 2))
    >>> twin_titles(["id", "u", "v"]), twin_titles(["V1", "V2", "V3"])
    ((1, 2), None)
    """
    stems = [_stem(title[:_LONGEST_TITLE]) for title in header[:MOST_COLUMNS]]
    for first, stem in enumerate(stems[:2]):
        if stem and stems.count(stem) == 2:
            return first, stems.index(stem, first + 1)
    return None


def contradicts(header: Sequence[str], ends: tuple[int, int]) -> bool:
    """Whether a column that is plainly called the source, or the target, is not that one of `ends`."""
    return any(
        position != end and comparable(name) == word
        for pair in _PLAIN_PAIRS
        for end, word in zip(ends, pair, strict=True)
        for position, name in enumerate(header)
    )


def names_one_end(titles: Sequence[str]) -> bool:
    """Whether one of two titles calls its column an end, and the other is no word for a node."""
    is_end = any(word in _END_WORDS for title in titles for word in _words(title)[:1])
    return is_end and not all(any(map(_COLUMN_WORD.fullmatch, _words(title))) for title in titles)


def names_a_value(title: str) -> bool:
    return bool(_VALUE_TITLE.fullmatch(comparable(title)))


def import_field(name: str) -> tuple[str, str]:
    """The role and the id space of a `neo4j-admin import` column; both are empty for another column.

    >>> import_field("person:START_ID(Actor)")
    ('START_ID', 'Actor')
    """
    match = _IMPORT_FIELD.fullmatch(name[:_LONGEST_TITLE])
    return (match[1].upper(), match[2] or "") if match else ("", "")


def comparable(name: str) -> str:
    """A column's name without what people vary: case, spaces and punctuation."""
    return "".join(_words(name))


def _stem(title: str) -> str:
    """What is left of a title without its mark of an end. Empty if it has none."""
    if cypher := re.fullmatch(r"(?!r\.|rel\.)[a-z]\w*(\.\w+)|(\w*[iI]d\()(?!r\))\w+\)", title):
        return cypher[1] or cypher[2]
    words = " ".join(_words(title))
    if len(words) == 1:
        return next((pair for pair in _LETTER_PAIRS if words in pair), "")
    marked = re.fullmatch(r"(\D+?)(?: ?[0-9]| [a-c])((?: \D+)?)", words)
    return f"{marked[1]}#{marked[2]}" if marked else ""


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:_LONGEST_TITLE]).casefold())


def _matches(words: list[list[str]], pairs: list[tuple[str, str]], qualified: bool) -> list[tuple[int, int]]:
    """The pairs of columns whose names differ in just the two words of one of `pairs`."""
    places: dict[tuple[str, ...], list[int]] = {}
    for position, name in enumerate(words):
        places.setdefault(tuple(name), []).append(position)
    return [
        (source, target)
        for source_word, target_word in pairs
        for source, name in enumerate(words)
        if source_word in name and (qualified or len(name) == 1) and _TIME_WORDS.isdisjoint(name)
        for target in places.get(tuple(target_word if word == source_word else word for word in name), [])[:2]
    ]
