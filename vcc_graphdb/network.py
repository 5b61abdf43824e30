"""The door for all that only looks at a graph. The commands go through it too."""

import logging
import os
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from vcc_graphdb.connectivity.digraph import whole_number
from vcc_graphdb.errors import InputError, VccError
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.orders import PATTERN_FLAGS, PatternFlag, Patterns
from vcc_graphdb.patterns.facts import Amount, Held
from vcc_graphdb.settings import CONNECTION_FIELDS, REMEMBERED, PartialSettings, Settings
from vcc_graphdb.sources.graph import Lookups, NamedGraph
from vcc_graphdb.sources.lookup import as_patterns
from vcc_graphdb.stored.declarations import ENTITIES
from vcc_graphdb.summary import Summary
from vcc_graphdb.support.background import sheltered
from vcc_graphdb.support.flags import as_words, flag_of, with_arguments
from vcc_graphdb.support.logs import noting_warnings
from vcc_graphdb.support.progress import Progress

if TYPE_CHECKING:
    import pyarrow as pa

    from vcc_graphdb.report.replies.pairs import PairsReply
    from vcc_graphdb.report.replies.reply import Reply
    from vcc_graphdb.sources.database import DatabaseSource
    from vcc_graphdb.sources.file import FileSource

Result = TypeVar("Result")

_OF_A_FILE = tuple(field.name for field in fields(FileOptions))
_OF_A_DATABASE = ("partition_by", "prefix", "uri", "username", "database", "ca_file")
_OF_THE_GRAPH = {*_OF_A_FILE, *_OF_A_DATABASE, *REMEMBERED, "env_file"} - {"k", "certificates"}
_OF_REPLIES = ("fail", "sever", "add", "add_two_way", "fail_risk", "remove", "cost", "keep", "among", "top")
_ARGUMENTS = (*Settings.model_fields, *_OF_A_FILE, *_OF_REPLIES)
_NO_PART_IN_A_CUT = {"destinations": (), "weight": None, "count": (), "fails_together": ()}
_FAIL = PatternFlag("--fail", ("node", "relationship"), "key")
_AMONG = _FAIL._replace(name="--among")
_KEEP = {
    "nodes": PatternFlag("--keep", ("node",), "key"),
    "relationships": PatternFlag("--keep", ("relationship",), "type"),
}


class Network:
    """A graph with names: in Neo4j, a file, NetworkX, or tables of pandas, Polars, DuckDB or pyarrow.

    Keywords are the settings and the options for files. It writes to no database, and prints nothing. A file
    or a table is read once. Neo4j is read for each call, and what is not given is as its last run had it.

    >>> import pyarrow
    >>> lines = pyarrow.table({"source": ["plant", "hill"], "target": ["hill", "port"]})
    >>> Network(lines, origins="plant").what_if(fail="hill").as_json()["stops_working"]
    ['port']
    """

    def __init__(self, graph: Any = None, /, **keywords: Any) -> None:
        given = {name: value for name, value in keywords.items() if value is not None}
        given |= {name: _texts(given[name], PATTERN_FLAGS[name]) for name in given.keys() & PATTERN_FLAGS}
        self._progress = self._new_progress()
        with self._call():
            self._source = _source_of(graph, given, self._progress)

    @property
    def read_as(self) -> str | None:
        """How the file or the table was understood; None for Neo4j."""
        return self._source.read_as

    def summary(self) -> Summary:
        """The counts and the worst of all that a run would find."""
        started = time.perf_counter()
        summary = self._look(lambda named: named.summary)
        return summary.model_copy(update={"seconds": {"total": round(time.perf_counter() - started, 3)}})

    def nodes(self) -> "pa.Table":
        """Each node's name and answers, worst first."""
        from vcc_graphdb.report.tables import node_table

        return self._look(node_table)

    def relationships(self) -> "pa.Table":
        """Each relationship's ends and answers."""
        from vcc_graphdb.report.tables import relationship_table

        return self._look(relationship_table)

    def explain(self, node: Any) -> "Reply":
        """What breaks if this node fails, what it hangs on, and what would help."""
        from vcc_graphdb.report.replies.explain import ExplainReply

        name = str(node)
        return self._look(
            lambda named: ExplainReply(named, named.vertex(name)), lambda _: Lookups([as_patterns([name])])
        )

    def what_if(
        self, fail: Any = (), sever: Any = (), add: Any = (), add_two_way: Any = (), fail_risk: Any = ()
    ) -> "Reply":
        """What changes if nodes, relationships or risks fail, neighbours are severed, or links are added."""
        from vcc_graphdb.report.replies.scenario import key_of_risk, scenario_of
        from vcc_graphdb.report.replies.what_if import WhatIfReply

        with self._call():
            failing, risks = _FAIL.parse(_texts(fail)), _texts(fail_risk)
            pairs = _pairs(sever, "sever"), _pairs(add, "add"), _pairs(add_two_way, "add_two_way")
            if not (failing or risks or any(pairs)):
                raise InputError("Say what changes, with --fail, --sever or --add.")

        def lookups_of(settings: Settings) -> Lookups:
            ends = as_patterns(name for some in pairs for pair in some for name in pair)
            keys = {key_of_risk(name, settings.fails_together) for name in risks}
            held = [Held(entity, key) for key in keys for entity in ENTITIES]
            return Lookups([] if risks else [failing + ends], {_FAIL.name: failing}, held)

        return self._look(
            lambda named: WhatIfReply(named, scenario_of(named, failing, risks, *pairs)), lookups_of
        )

    def pairs(self, among: Any = None, top: int = 20) -> "PairsReply":
        """The `top` pairs of failures that stop most only together, `among` some nodes or relationships."""
        from vcc_graphdb.report.replies.pairs import PairsReply

        with self._call():
            candidates = _AMONG.parse(_texts(among))
            if whole_number(top, "--top") < 0:
                raise InputError(f"--top cannot be {top}. Give how many pairs to list, or 0 for all.")
        lookups = Lookups(flags={_AMONG.name: candidates} if candidates else {})
        return self._look(lambda named: PairsReply(named, candidates, top), lambda _: lookups)

    def risks(self) -> "pa.Table":
        """What stops with each value of the properties in `fails_together`, worst first."""
        from vcc_graphdb.report.tables import risk_table

        return self._look(risk_table, lambda _: Lookups())

    def cut(
        self,
        origins: Any = None,
        destinations: Any = None,
        remove: str = "nodes",
        cost: str | None = None,
        keep: Any = (),
    ) -> "Reply":
        """The least to remove, of `nodes` or of `relationships`, so that no route is left."""
        from vcc_graphdb.report.replies.cut import CutReply

        with self._call():
            if remove not in _KEEP:
                raise InputError(f"--remove cannot be {remove!r}. Choose nodes or relationships.")
            flags, entity = {"--keep": _KEEP[remove].parse(_texts(keep))}, _KEEP[remove].entities[0]
        sides = {"origins": _texts(origins), "destinations": _texts(destinations)}

        def lookups_of(settings: Settings) -> Lookups:
            flags.update(
                {flag_of(name): _side(name, sides[name] or getattr(settings, name)) for name in sides}
            )
            instead = _NO_PART_IN_A_CUT | {"origins": tuple(one.text for one in flags["--from"])}
            costs = [Amount(entity, cost)] if cost else []
            return Lookups(
                [flags["--from"], flags["--to"]],
                flags,
                costs,
                instead,
                [name for name in sides if sides[name]],
            )

        return self._look(lambda named: CutReply(named, flags, entity, cost), lookups_of)

    def report(self, path: str | os.PathLike[str] = "report.html") -> Path:
        """Write the findings as one HTML page that works offline, and return its path."""
        from vcc_graphdb.report.html.page import page_of

        path = Path(path)
        with self._call():
            if not path.parent.is_dir():
                raise InputError(f"There is no folder {path.parent}. Create it, or choose another --output.")
            page = self._look(lambda named: page_of(named, named.last_run(*named.answers)))
            try:
                path.write_bytes(page)
            except OSError as error:
                raise InputError(f"Cannot write {path}: {error.strerror}. Choose another --output.") from None
        return path

    def _look(
        self, work: Callable[[NamedGraph], Result], lookups_of: Callable[[Settings], Lookups] | None = None
    ) -> Result:
        with (
            self._call(),
            self._source.read(lookups_of, self._progress) as named,
            self._progress.phase("compute"),
        ):
            return sheltered(lambda: work(named))

    def _new_progress(self) -> Progress:
        return Progress(logging.DEBUG)

    @contextmanager
    def _call(self) -> Iterator[None]:
        """Errors name arguments, not flags, and the log stays silent unless the caller has set one up."""
        package, silence = logging.getLogger(__package__), logging.NullHandler()
        package.addHandler(silence)
        try:
            yield
        except VccError as error:
            raise type(error)(with_arguments(str(error), _ARGUMENTS)) from None
        finally:
            package.removeHandler(silence)


def _source_of(graph: Any, given: dict[str, Any], progress: Progress) -> "DatabaseSource | FileSource":
    options = {name: given[name] for name in _OF_A_FILE if name in given}
    settings = PartialSettings(**{name: value for name, value in given.items() if name not in options})
    if graph is None:
        from vcc_graphdb.sources.database import DatabaseSource

        if as_words(options):
            raise InputError(f"{as_words(options)[0]} says how to read a file, but no file is given.")
        return DatabaseSource(settings, _flags(given))

    from vcc_graphdb.files.content import display_name
    from vcc_graphdb.sources.file import FileSource
    from vcc_graphdb.sources.memory import graph_of, path_or_table

    if stray := given.keys() & {*_OF_A_DATABASE, *CONNECTION_FIELDS} - {"env_file"}:
        raise InputError(f"{flag_of(min(stray))} is for a database. Leave it out for a file or a table.")
    nodes = options.get("nodes", ())
    options["nodes"] = tuple(map(path_or_table, nodes if isinstance(nodes, list | tuple) else [nodes]))
    options |= {
        name: str(options[name]) for name in options.keys() & {"source", "target", "sheet", "type_column"}
    }
    with progress.phase("read"), noting_warnings() as warnings:
        file = graph_of(graph, FileOptions(**options))
    # What the environment has for these two is meant for a database.
    settings = settings.model_copy(
        update={"partition_by": None, "key": settings.key if "key" in given else None}
    )
    if not all(isinstance(one, str | os.PathLike) for one in (graph, *options["nodes"])):
        return FileSource(file, settings, f"A {type(graph).__name__}", None, warnings)
    flags = ["--file", os.fspath(graph), *_flags(given)]
    return FileSource(file, settings, display_name(Path(Path(graph).name)), flags, warnings)


def _flags(given: dict[str, Any]) -> list[str]:
    """The same order whatever that of the keywords."""
    return as_words({name: given[name] for name in _ARGUMENTS if name in given and name in _OF_THE_GRAPH})


def _texts(values: Any, flag: PatternFlag | None = None) -> list[str]:
    """One value will do for a list. A node that is no text, as NetworkX has them, goes by its `str`."""

    def text(value: Any) -> str:
        is_name = not isinstance(value, str) and str(value).startswith(("(", "["))
        return f"({{name: {str(value)!r}}})" if is_name else str(value)

    if isinstance(values, bool) and flag and flag.bare == "type":  # As for the graph functions.
        return ["[]"] * values
    many = isinstance(values, Iterable) and not isinstance(values, str)
    return [] if values is None else list(map(text, values if many else [values]))


def _pairs(values: Any, argument: str) -> list[tuple[str, str]]:
    """One pair will do for a list."""
    pairs = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    if pairs and not any(isinstance(one, list | tuple) for one in pairs):
        pairs = [pairs] * (values is not None)
    if not all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in pairs):
        raise InputError(f"{flag_of(argument)} takes pairs of nodes, like [('a', 'b')].")
    return [(str(one), str(other)) for one, other in pairs]


def _side(setting: str, texts: Sequence[str]) -> Patterns:
    flag = PATTERN_FLAGS[setting]
    if not texts:
        raise InputError(f"A cut lies between --from and --to. Give {flag.name} a node's name or a pattern.")
    return flag.parse(texts)
