"""The tests by which a format is known where no keyword opens it. Each sees only the head of the file."""

import re
from collections.abc import Callable
from functools import cached_property
from itertools import dropwhile, takewhile

from vcc_graphdb.files.guessing.columns import NUMBER
from vcc_graphdb.files.guessing.headers import likely_ends, plain_ends

ARROW = re.compile(r"(<->|<-->|<=>|↔|(?<=\s)--(?=\s))|(-->|->|=>|→)|(<--|<-|←)")
"""Its groups are the arrows that point both ways, forwards and backwards."""

_COMMENT_BYTES = 1_000_000
_HEAD_BYTES = 65_536
_HEAD_LINES = 2_000
_MOST_TITLES = 20
_TICKS = ("", "x", "X", "-", "*", "•", "✓")
_COMMENTS = re.compile(rb"(?:\s++|(?:[#%]|//\s|//(?![^\r\n]*->))[^\r\n]*+|/\*.*?\*/)*+", re.DOTALL)
_IS_NUMBER = re.compile(NUMBER).match
_IS_COUNT = re.compile(r"[0-9]{1,18}").fullmatch


class Head:
    """A bounded part of a file."""

    def __init__(self, data: bytes) -> None:
        self.start = data[:_COMMENT_BYTES]
        skipped = _COMMENTS.match(self.start)
        end = skipped.end() if skipped else 0
        self.comments = self.start[:end]
        self.text = data[end : end + _HEAD_BYTES]
        """What follows the leading comments."""
        lines = self.text.decode(errors="ignore").splitlines()
        self.is_whole = len(data) <= end + _HEAD_BYTES and len(lines) <= _HEAD_LINES
        self.lines = [line.strip() for line in (lines if self.is_whole else lines[:-1][:_HEAD_LINES])]

    @cached_property
    def filled(self) -> list[str]:
        """The lines that are neither empty nor comments."""
        return [line for line in self.lines if line and line[0] not in "#%"]


Sign = Callable[[Head], object]


def starts(pattern: bytes) -> Sign:
    return lambda head: re.match(pattern, head.start, re.DOTALL)


def opens(pattern: bytes) -> Sign:
    """Like `starts`, but past leading comments and in any case."""
    return lambda head: re.match(pattern, head.text, re.IGNORECASE | re.DOTALL)


def holds(pattern: bytes) -> Sign:
    """Like `opens`, but anywhere, and `^` and `$` are the ends of a line."""
    return lambda head: re.search(pattern, head.text, re.IGNORECASE | re.MULTILINE)


def below_variables(cell: str) -> Sign:
    """A query's result, as Neo4j Browser and cypher-shell write it, whose first cell starts like this."""

    def sign(head: Head) -> bool:
        if len(head.filled) < 2 or not re.fullmatch(r'[\w", ]+', head.filled[0]):
            return False
        return bool(re.match(cell, head.filled[1])) and not likely_ends(head.filled[0].split(","))

    return sign


def is_arrow_list(head: Head) -> bool:
    """Every line joins names with an arrow. One or two lines are too few to tell."""
    lines = head.filled
    return len(lines) > 2 and all(
        ARROW.search(line) and not re.search(r'[,|"]|\t.*\t.*\t', line) for line in lines
    )


def is_lgl(head: Head) -> bool:
    """Lines like `# node`, each above that node's neighbours, which may have weights."""
    if not re.match(rb"\s*# \S+\s*[\r\n]", head.comments):
        return False
    lines = [line.split() for line in head.comments.decode(errors="ignore").splitlines() + head.lines]
    nodes = [words[1:] for words in lines if words[:1] == ["#"]]
    others = [words for words in lines if words and words[0] != "#"]
    if len(nodes) < 2 or any(len(node) != 1 for node in nodes):
        return False
    are_neighbours = all(len(words) == 1 or (len(words) == 2 and _IS_NUMBER(words[1])) for words in others)
    return are_neighbours and not {node for [node] in nodes}.isdisjoint(words[0] for words in others)


def is_tgf(head: Head) -> bool:
    """Nodes, a line with only `#`, and edges between those nodes."""
    above = list(takewhile("#".__ne__, head.lines))
    edges = [line.split()[:2] for line in head.lines[len(above) + 1 :] if line]
    if not edges:
        return False
    nodes = [line.split()[0] for line in above if line]
    return len(set(nodes)) == len(nodes) and set(nodes).issuperset(end for edge in edges for end in edge)


def is_metis(head: Head) -> bool:
    """Counts, and then a line for each node with its neighbours, who name it in turn."""
    first = head.lines[0].split() if head.lines else []
    if not 2 <= len(first) <= 4 or not all(map(_IS_COUNT, first)) or int(first[0]) < 3:
        return False
    rows = [line.split() for line in head.lines[1:] if not line.startswith("%")]
    if "".join(first[2:3]).strip("01") or not all(all(map(_IS_COUNT, row)) for row in rows):
        return False
    nodes, edges, code, weights = map(int, first + ["0", "1"][len(first) - 2 :])
    skipped, step = code // 100 + code // 10 % 10 * weights, 1 + code % 10
    neighbours = [set(map(int, row[skipped::step])) for row in rows]
    arcs = [(node, other) for node, others in enumerate(neighbours, 1) for other in others]
    seen = [(node, other) for node, other in arcs if other <= len(rows)]
    if not all(0 < other <= nodes and other != node for node, other in arcs):
        return False
    if not all(node in neighbours[other - 1] for node, other in seen):
        return False
    if head.is_whole:
        return len(arcs) == len(seen) == 2 * edges > 0
    return len(seen) > 20 or len(set(map(len, rows))) > 3


def is_matrix(head: Head) -> bool:
    """A square of numbers with names at its sides, or with zeros as an adjacency matrix has them."""
    rows = _widest_rows(head)
    if len(rows) < 2 or plain_ends(rows[0]):
        return False
    header, *below = rows
    names = [row[0] for row in below]
    has_corner = len(header) < len(below[0]) or not _IS_NUMBER(header[0])
    if has_corner and len(names) > 1 and header[1 - len(below[0]) :][: len(names)] == names:
        return all(cell in _TICKS or _IS_NUMBER(cell) for row in below for cell in row[1:])
    if not all(map(_IS_NUMBER, header)) or len(below) == len(below[0]):
        rows = below
    if not any(_IS_NUMBER(row[0]) for row in rows):
        rows = [row[1:] for row in rows]
    return has_zeros_of_a_matrix(rows, head.is_whole)


def _widest_rows(head: Head) -> list[list[str]]:
    """The cells below any title and within any margin, if they are wide enough for a matrix."""
    lines = [line for line in head.filled if line.strip('",; ')]
    mark = next((mark for mark in "\t;," if lines and mark in lines[-1]), None)
    width = len(lines[-1].split(mark)) if lines else 0
    if width < 3 or (width == 3 and len(lines) > _MOST_TITLES):
        return []
    rows = [[cell.strip('" ') for cell in line.split(mark)] for line in lines]
    if not any(row[-1] for row in rows):
        rows = [row[:-1] for row in rows]
    rows = list(dropwhile(lambda row: len(row) < len(rows[-1]) - 1 or sum(map(bool, row)) < 2, rows))
    margin = min((len(list(takewhile("".__eq__, row))) for row in rows), default=0)
    return [row[margin:] for row in rows]


def has_zeros_of_a_matrix(rows: list[list[str]], is_whole: bool) -> bool:
    width, rows = len(rows[-1]), [[cell or "0" for cell in row] for row in rows]
    is_square = len(rows) == width if is_whole else len(rows) <= width
    are_numbers = all(len(row) == width and all(map(_IS_NUMBER, row)) for row in rows)
    if width < (3 if is_square else 4) or not are_numbers:
        return False
    numbers = [[float(cell.replace(",", ".")) for cell in row] for row in rows]
    if all(number in (0, 1) for row in numbers for number in row):
        return True
    zeros = sum(row.count(0) for row in numbers)
    return is_square and (2 * zeros > width * len(rows) or not any(row[i] for i, row in enumerate(numbers)))
