"""The `load` command."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from vcc_graphdb.cli.console import print_json
from vcc_graphdb.cli.file_options import GraphFile, with_file_options
from vcc_graphdb.cli.options import CONNECTION, Json, with_settings
from vcc_graphdb.cli.progress import show_progress
from vcc_graphdb.cli.summary import print_lines
from vcc_graphdb.errors import InputError
from vcc_graphdb.files.content import display_name
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.settings import Settings
from vcc_graphdb.support.flags import as_command, as_words
from vcc_graphdb.support.wording import counted, shown

if TYPE_CHECKING:
    from vcc_graphdb.database.writing.load_nodes import Details
    from vcc_graphdb.files.graph import FileGraph

DEFAULT_LABEL = "Node"
DEFAULT_TYPE = "LINKS_TO"
_NAMES_SHOWN = 6

Labels = Annotated[
    list[str] | None,
    typer.Option("--label", metavar="LABEL", help=f"A label for all nodes. Default: {DEFAULT_LABEL}."),
]
Types = Annotated[
    list[str] | None,
    typer.Option("--type", metavar="TYPE", help=f"The type of all relationships. Default: {DEFAULT_TYPE}."),
]
Properties = Annotated[
    bool | None,
    typer.Option(
        "--properties/--no-properties",
        help="Store the file's labels, types and properties too. "
        "Default: for Neo4j's exports, and with --nodes or --type-column.",
        show_default=False,
    ),
]


@with_settings("batch_size", *CONNECTION)
@with_file_options
def load(
    file: GraphFile,
    *,
    labels: Labels = None,
    types: Types = None,
    properties: Properties = None,
    as_json: Json = False,
    file_options: FileOptions,
    settings: Settings,
) -> None:
    """Put a graph file into Neo4j, with each node's name in the property `name`.

    Only what the database lacks is added, so loading a file twice does no harm.

    Example:
      vcc-graphdb load calls.csv --label Service --type CALLS
      vcc-graphdb load lines.csv --nodes buses.csv --type-column kind
    """
    from vcc_graphdb.database.bolt.connection import connect
    from vcc_graphdb.database.writing.loader import load_graph
    from vcc_graphdb.files.formats import read_graph

    label = _one_name("--label", labels or settings.labels, DEFAULT_LABEL)
    relationship_type = _one_name("--type", types or settings.types, DEFAULT_TYPE)
    with show_progress() as progress:
        with progress.phase("read"):
            graph = read_graph(file, file_options)
            if properties is None:
                properties = graph.is_export or bool(file_options.nodes or file_options.type_column)
            details = details_of(graph, properties)
            if details.labels and (labels or settings.labels):
                details = replace(
                    details, labels=[own if label in own else (*own, label) for own in details.labels]
                )
            if types:
                details = replace(details, types=None)
        with connect(settings.address()) as database:
            loaded = load_graph(
                database,
                graph.names,
                graph.sources,
                graph.targets,
                label=label,
                relationship_type=relationship_type,
                details=details,
                orders=settings.orders(),
                progress=progress,
            )
    nodes, relationships = len(graph.names), len(graph.sources)
    all_labels, all_types = _in_use(details.labels, label), _in_use(details.types, relationship_type)
    mirrored = mirrored_patterns(graph, details)
    if as_json:
        facts = {"nodes": nodes, "relationships": relationships, **loaded._asdict()}
        place = {"label": label, "type": relationship_type, "read_as": graph.description}
        kept = {"properties": properties, "labels": all_labels, "types": all_types, "mirrored": mirrored}
        print_json(facts | place | kept | {"seconds": progress.seconds()})
        return
    keys = ["name", *details.node_properties], list(details.relationship_properties)
    shape = f"({_shape(all_labels, keys[0])})-[{_shape(all_types, keys[1])}]->()"
    created = _entities(*loaded) if any(loaded) else "nothing: all of it was there"
    if properties and loaded != (nodes, relationships):
        created += "; what was there keeps its own properties"
    print_lines(
        [
            ("File", f"{display_name(file)}: {graph.description}"),
            ("Graph", _entities(nodes, relationships)),
            ("Stored as", f"{shape} in the database {database.name}"),
            ("Created", created),
            *([("Undirected", _on_mirrors(graph, mirrored))] if len(graph.mirrored) else []),
        ]
    )


def details_of(graph: "FileGraph", properties: bool) -> "Details":
    """What is stored beside the names. `name` is taken, so a node's other value of it gets another key."""
    from vcc_graphdb.database.writing.load_nodes import Details

    if not properties:
        return Details(ids=graph.ids)
    nodes, relationships = graph.nodes, graph.relationships
    columns = {key: nodes.values(key) for key in nodes.keys}
    own_names = [
        None if own == name else own for own, name in zip(columns.pop("name"), graph.names, strict=True)
    ]
    if any(own is not None for own in own_names):
        columns["name_in_file"] = own_names
    return Details(
        nodes.label_sets if nodes.labels else None,
        relationships.label_sets if relationships.labels else None,
        columns,
        {key: relationships.values(key) for key in relationships.keys},
        graph.ids,
    )


def mirrored_patterns(graph: "FileGraph", details: "Details") -> list[str]:
    """The values of --mirrored that pair off the file's undirected edges, and no others. None may do."""
    import numpy as np

    from vcc_graphdb.analysis.mirrors import paired
    from vcc_graphdb.answers.sccs import type_as_pattern
    from vcc_graphdb.patterns.facts import Coded

    if not len(graph.mirrored):
        return []
    m = len(graph.sources)
    types, directed = Coded.of(details.types or [()] * m), np.ones(m, bool)
    directed[graph.mirrored] = directed[graph.mirrors] = False
    mistaken = paired(graph.sources, graph.targets, types.codes, directed, np.arange(m), directed).kept
    if not len(mistaken):
        return ["[]"]
    own = sorted({details.types[edge] for edge in graph.mirrored}) if details.types else [()]
    if np.isin(types.codes[mistaken], types.codes[graph.mirrored]).any() or () in own:
        return []
    return [type_as_pattern(name) for names in own for name in names]


def _on_mirrors(graph: "FileGraph", patterns: list[str]) -> str:
    stored = f"{counted(len(graph.mirrored), 'edge')}, stored once in each direction."
    if flags := as_command(as_words({"mirrored": patterns})):
        return f"{stored} To ask the file's own question, run with {flags}"
    return (
        f"{stored} --mirrored '[]' would also pair off opposite one-way edges of the file. "
        "Give the two kinds different types, and load with --type-column."
    )


def _in_use(own: Sequence[tuple[str, ...]] | None, default: str) -> list[str]:
    return sorted({name for names in set(own or [()]) for name in names or (default,)})


def _shape(labels: list[str], keys: list[str]) -> str:
    def some(names: list[str], between: str) -> str:
        return between.join([*map(shown, names[:_NAMES_SHOWN]), *["…"] * (len(names) > _NAMES_SHOWN)])

    return f":{some(labels, '|')}" + (f" {{{some(keys, ', ')}}}" if keys else "")


def _one_name(flag: str, names: Sequence[str], default: str) -> str:
    """Without the flag, the scope in the settings decides, so that `run` finds what was loaded."""
    if len(names) > 1:
        raise InputError(f"A file is loaded under one name, not {' and '.join(names)}. Give {flag} once.")
    name = names[0] if names else default
    if not name or re.search("[\0\ud800-\udfff]", name):
        raise InputError(f"{flag} cannot be {name!r}. Give a name that is not empty and is valid text.")
    return name


def _entities(nodes: int, relationships: int) -> str:
    return f"{counted(nodes, 'node')}, {counted(relationships, 'relationship')}"
