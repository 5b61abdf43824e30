"""How the head of a file shows its format, and the formats that are known but not read."""

import re
from collections.abc import Callable
from functools import cached_property
from itertools import dropwhile, takewhile
from typing import NamedTuple

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.guessing.columns import COUNT, NUMBER
from vcc_graphdb.files.guessing.headers import likely_ends, plain_ends
from vcc_graphdb.files.guessing.layout import MOST_TITLES
from vcc_graphdb.files.options import FileOptions

ARROW = re.compile(r"(<->|<-->|<=>|↔|(?<=\s)--(?=\s))|(-->|->|=>|→)|(<--|<-|←)")
"""Its groups are the arrows that point both ways, forwards and backwards."""

_COMMENT_BYTES = 1_000_000
_HEAD_BYTES = 65_536
_HEAD_LINES = 2_000
_TICKS = ("", "x", "X", "-", "*", "•", "✓")
_COMMENTS = re.compile(rb"(?:\s++|(?:[#%]|//\s|//(?![^\r\n]*->))[^\r\n]*+|/\*.*?\*/)*+", re.DOTALL)
_IS_NUMBER = re.compile(NUMBER).match

_BARE, _ENDS = "delimiter", "source target"
_QUERY = "Have the query RETURN a.name AS source, b.name AS target, or export with apoc.export.csv.all"
_ROWS = "Save it with one relationship a row"
_BILL = "Have the tool write JSON: CycloneDX, SPDX, or `pipdeptree --json`"
_ARROWS = "Keep only lines like `a --> b`, without texts and shapes"

_DL = rb"dl[\s,]+(n[rcm]?|format)\b[\s=]+(\d|\w+list|full)"
_LATE_DOT = rb"^(strict )?digraph( [^\n{]*+)?\{[ \r]*+$"
_TEXT_OR_SHAPE = rb' -- [^\n>]{1,200}?-->|--[>-] ?\||\.->|==>|\w[\[{]|\w\([("]'
_MERMAID = (
    rb"\A(```mermaid|(graph|flowchart) (TD|TB|BT|LR|RL)\b)|^[ \t]*+(?=\w[^,\t\n]{0,200}?(-->|---\||\.->|==>))"
    rb'[^,;\t\n"]{0,200}?(%b)' % _TEXT_OR_SHAPE
)
_CYPHER = rb"(:?begin\s+)?(create\s+(\(|(\w+ )?(index|constraint) )|merge\s*\(|unwind\s+[\[$])"
_NODES = r'"?(\(:\w|\(\{|\{""?\w+""?:|\{\w+: )'
_PATHS = r'"?(\((:|\{|\))(?=.*\)<?-\[)|\[\{|\{""?(start|length)""?:)'
_SECTIONS = rb"^[ \t]*+\[(junctions|pipes|conduits|reservoirs)\][ \t\r]*+$"
_GTFS = rb"\A(?=.*\btrip_id\b)(?=.*\bstop_sequence\b)(?!.*(from|to|next|prev\w*)_stop)"
_TREE = r'^("|\[INFO\] )?( |\||│|┃)*+((├|└|┣|┗)(─|━|┬)++ |([+\\`]-++|(?<=\|)--) [a-z]|- \S+ \[required: )'
_YAML = rb"\A(---\s++)?([\w.-]++:( [^\n]*+)?\s++)*?[\w.-]++:[ \t\r]*+\n( *+- | ++[\w.-]++:\s)"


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


def _holds(pattern: bytes) -> Sign:
    """Like `opens`, but anywhere, and `^` and `$` are the ends of a line."""
    return lambda head: re.search(pattern, head.text, re.IGNORECASE | re.MULTILINE)


def _below_variables(cell: str) -> Sign:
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


def _is_lgl(head: Head) -> bool:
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


def _is_tgf(head: Head) -> bool:
    """Nodes, a line with only `#`, and edges between those nodes."""
    above = list(takewhile("#".__ne__, head.lines))
    edges = [line.split()[:2] for line in head.lines[len(above) + 1 :] if line]
    if not edges:
        return False
    nodes = [line.split()[0] for line in above if line]
    return len(set(nodes)) == len(nodes) and set(nodes).issuperset(end for edge in edges for end in edge)


def _is_metis(head: Head) -> bool:
    """Counts, and then a line for each node with its neighbours, who name it in turn."""
    first = head.lines[0].split() if head.lines else []
    if not 2 <= len(first) <= 4 or not all(map(COUNT.fullmatch, first)) or int(first[0]) < 3:
        return False
    rows = [line.split() for line in head.lines[1:] if not line.startswith("%")]
    if "".join(first[2:3]).strip("01") or not all(all(map(COUNT.fullmatch, row)) for row in rows):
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


def _is_matrix(head: Head) -> bool:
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
    if width < 3 or (width == 3 and len(lines) > MOST_TITLES):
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


class Unread(NamedTuple):
    name: str
    sign: Sign
    way_out: str = "Export it as an edge list, GraphML or Pajek"
    suffixes: str = ""
    table_options: str = "skip_lines"
    """Those by which the user says that the file is a table, whatever it looks like."""


MATRIX = Unread("an adjacency matrix", _is_matrix, _ROWS, table_options=_BARE)
UNREAD = (
    Unread("UCINET's DL", opens(_DL), suffixes=".dl"),
    Unread("GDF", opens(rb"nodedef>"), suffixes=".gdf"),
    Unread("NetDraw's VNA", opens(rb"\*(node|tie) data\s"), suffixes=".vna"),
    Unread("DOT below other output", _holds(_LATE_DOT), "Remove the lines above `digraph`"),
    Unread("Mermaid", _holds(_MERMAID), _ARROWS, ".mmd"),
    Unread("PlantUML", opens(rb"@startuml"), _ARROWS, ".puml"),
    Unread("a Cypher script", opens(_CYPHER), "Run it, and use `vcc-graphdb run`", ".cypher"),
    Unread("the paths of a Cypher query", _below_variables(_PATHS), _QUERY, table_options=""),
    Unread("the whole nodes of a Cypher query", _below_variables(_NODES), _QUERY, table_options=_ENDS),
    Unread("a model of EPANET or SWMM", _holds(_SECTIONS), "Export its pipes, pumps and valves as one table"),
    Unread("a case of MATPOWER", _holds(rb"^(function mpc\b|mpc\.bus\b)"), "Save mpc.branch as CSV"),
    Unread("the stop times of GTFS", _holds(_GTFS), "Write each stop beside the next one", "", _ENDS),
    Unread("SPDX's tags and values", _holds(rb"^SPDXVersion: "), _BILL, ".spdx"),
    Unread("CycloneDX's XML", opens(rb"(<\?xml[^<]*)?<bom\b"), _BILL),
    Unread("a printed tree", _holds(_TREE.encode()), _BILL, table_options=f"{_ENDS} skip_lines"),
    Unread("YAML", _holds(_YAML), "Convert it to JSON"),
    Unread("RDF", opens(rb"@(prefix|base) "), _ROWS, ".ttl"),
    Unread("LGL", _is_lgl, suffixes=".lgl", table_options=_BARE),
    Unread("TGF", _is_tgf, suffixes=".tgf"),
    Unread("METIS", _is_metis, suffixes=".metis", table_options=_BARE),
    MATRIX,
)


def refuse_unread(head: Head, options: FileOptions, suffixes: list[str], table_format: str = "table") -> None:
    """Only bare numbers and names, without any keyword, may be a table after all."""
    for known in UNREAD:
        is_overruled = options.given & set(known.table_options.split())
        if not is_overruled and (known.sign(head) or set(suffixes) & set(known.suffixes.split())):
            after_all = f"; if it is a table after all, give --format {table_format}"
            advice = known.way_out + after_all * (known.table_options == _BARE)
            raise InputError(f"it looks like {known.name}, which cannot be read. {advice}.")
