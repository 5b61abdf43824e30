"""The names of the nodes: which attribute gives them, and which spellings mean one node."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

import numpy as np

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.files.values import as_name
from vcc_graphdb.support.text import INVISIBLE, plain_form
from vcc_graphdb.support.wording import counted, shown

_COUNTER = re.compile(r"[n:\d]*+(\.0)?")
_PLAIN_NUMBER = re.compile(r"0|[1-9]\d*")
_MOST_SHOWN = 20
_TYPESET = str.maketrans("\u2018\u2019\u201c\u201d\u2013\u2014", "''\"\"--")
_FLOAT = re.compile(r"\d+\.0")


def named(graph: FileGraph, written: Callable[[str], Sequence[object]], choice: str | None) -> FileGraph:
    """Replace the ids in `graph.names`. `written` gives an attribute's values as the file has them.

    Without a choice, an export's nodes are named by `name`. Other nodes keep their ids, unless those are
    mere counters and the nodes have real names. Only in a property graph may a name repeat:
    elsewhere the id is added to it.
    """
    ids, own = graph.names, graph.node_traits.properties
    keys = list(dict.fromkeys(["id", *own]))

    def column(key: str) -> list[str]:
        if key == "id" and not (graph.is_export and choice and key in own):
            return ids
        return [as_name(value).strip() for value in written(key)]

    if choice is None and graph.is_export:
        key = "name" if "name" in keys else "id"
    elif choice is None:
        naming = [key for key in keys if key.lower() in ("name", "label")]
        are_counters = naming and all(map(_COUNTER.fullmatch, ids))
        key = next((key for key in naming if are_counters and _are_names(column(key))), "id")
    elif (key := choice) not in keys:
        raise InputError(f"no node has {choice!r}. Give --node-name one of: {some_keys(keys)}.")
    names, note = column(key), f"nodes named by {shown(key)}"
    if nameless := names.count(""):
        note += f", and {counted(nameless, 'node')} without it by id"
        names = [name or node for name, node in zip(names, ids, strict=True)]
    if len(set(names)) < len(names) and not (graph.is_export or graph.nodes.labels):
        counts, note = Counter(names), f"{note}, with the id where a name repeats"
        names = [name + f" ({node})" * (counts[name] > 1) for name, node in zip(names, ids, strict=True)]
        if problem := naming_problem(names):
            raise InputError(f"{key!r} cannot name the nodes, as {problem}. Choose another with --node-name.")
    hint = " (--node-name chooses another attribute)" if len(keys) > 1 else ""
    return replace(graph, names=names, ids=ids, description=f"{graph.description}, {note}{hint}")


def naming_problem(values: list[str]) -> str | None:
    counts = Counter(values)
    if "" in counts:
        return f"node number {values.index('') + 1} has none"
    if len(counts) < len(values):
        return f"several are called {counts.most_common(1)[0][0]!r}"
    return None


def some_keys(keys: Collection[str]) -> str:
    return ", ".join(map(shown, list(keys)[:_MOST_SHOWN])) + ", …" * (len(keys) > _MOST_SHOWN)


def _are_names(values: list[str]) -> bool:
    """Whether the values tell most nodes apart, and are not just other numbers."""
    distinct = set(values) - {""}
    return 2 * len(distinct) > len(values) and not all(map(_PLAIN_NUMBER.fullmatch, distinct))


def reconciled(graph: FileGraph) -> FileGraph:
    """Merge the spellings that no eye can tell apart, and point out a pair that is merely alike."""
    everything = "\n".join(graph.names) + "\n"
    telltales = [".0\n", *map(chr, INVISIBLE), *map(chr, _TYPESET)]
    if unicodedata.is_normalized("NFC", everything) and not any(sign in everything for sign in telltales):
        return graph
    unusual = [name for name in graph.names if not name.isascii() or name.endswith(".0")]
    plain = {name: form for name in unusual if (form := plain_form(name)) != name}
    if plain:
        graph = _respelled(graph, plain)
    alike = {form: name for name in unusual if (form := _typed(name)) != name}
    if alike and (twin := next((name for name in graph.names if name in alike), None)):
        graph = graph.noting(f"names are text, so {twin!r} and {alike[twin]!r} are two nodes")
    return graph


def _typed(name: str) -> str:
    """The name before a word processor curled its quotes, or pandas made it a float."""
    return name.removesuffix(".0") if _FLOAT.fullmatch(name) else name.translate(_TYPESET)


def _respelled(graph: FileGraph, plain: dict[str, str]) -> FileGraph:
    numbers: dict[str, int] = {}
    names = [plain.get(name, name) for name in graph.names]
    renumbered = np.array([numbers.setdefault(name, len(numbers)) for name in names], np.int32)
    graph = graph.noting("accents and spaces in names put in their plain form")
    sources, targets = renumbered[graph.sources], renumbered[graph.targets]
    return replace(graph, names=list(numbers), sources=sources, targets=targets)
