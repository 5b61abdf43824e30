"""The formats that are known but not read, each with the way out."""

from typing import NamedTuple

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.guessing import signs
from vcc_graphdb.files.guessing.signs import Head, Sign, below_variables, holds, opens
from vcc_graphdb.files.options import FileOptions


class Unread(NamedTuple):
    name: str
    sign: Sign
    way_out: str = "Export it as an edge list, GraphML or Pajek"
    suffixes: str = ""
    table_options: str = "skip_lines"
    """Those by which the user says that the file is a table, whatever it looks like."""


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

MATRIX = Unread("an adjacency matrix", signs.is_matrix, _ROWS, table_options=_BARE)
UNREAD = (
    Unread("UCINET's DL", opens(_DL), suffixes=".dl"),
    Unread("GDF", opens(rb"nodedef>"), suffixes=".gdf"),
    Unread("NetDraw's VNA", opens(rb"\*(node|tie) data\s"), suffixes=".vna"),
    Unread("DOT below other output", holds(_LATE_DOT), "Remove the lines above `digraph`"),
    Unread("Mermaid", holds(_MERMAID), _ARROWS, ".mmd"),
    Unread("PlantUML", opens(rb"@startuml"), _ARROWS, ".puml"),
    Unread("a Cypher script", opens(_CYPHER), "Run it, and use `vcc-graphdb run`", ".cypher"),
    Unread("the paths of a Cypher query", below_variables(_PATHS), _QUERY, table_options=""),
    Unread("the whole nodes of a Cypher query", below_variables(_NODES), _QUERY, table_options=_ENDS),
    Unread("a model of EPANET or SWMM", holds(_SECTIONS), "Export its pipes, pumps and valves as one table"),
    Unread("a case of MATPOWER", holds(rb"^(function mpc\b|mpc\.bus\b)"), "Save mpc.branch as CSV"),
    Unread("the stop times of GTFS", holds(_GTFS), "Write each stop beside the next one", "", _ENDS),
    Unread("SPDX's tags and values", holds(rb"^SPDXVersion: "), _BILL, ".spdx"),
    Unread("CycloneDX's XML", opens(rb"(<\?xml[^<]*)?<bom\b"), _BILL),
    Unread("a printed tree", holds(_TREE.encode()), _BILL, table_options=f"{_ENDS} skip_lines"),
    Unread("YAML", holds(_YAML), "Convert it to JSON"),
    Unread("RDF", opens(rb"@(prefix|base) "), _ROWS, ".ttl"),
    Unread("LGL", signs.is_lgl, suffixes=".lgl", table_options=_BARE),
    Unread("TGF", signs.is_tgf, suffixes=".tgf"),
    Unread("METIS", signs.is_metis, suffixes=".metis", table_options=_BARE),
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
