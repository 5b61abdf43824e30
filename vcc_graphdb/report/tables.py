"""The findings as tables, of nodes and of relationships, whose columns are the stored properties."""

import codecs
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from vcc_graphdb.analysis.stable_ids import Groups
from vcc_graphdb.answers.catalogue import table_order
from vcc_graphdb.answers.risks import figures_of, ranked
from vcc_graphdb.errors import InputError
from vcc_graphdb.files.spreadsheet import as_text
from vcc_graphdb.sources.graph import NamedGraph
from vcc_graphdb.stored.contents import NameLists, Values, decoded
from vcc_graphdb.stored.declarations import Kind


def node_table(named: NamedGraph) -> pa.Table:
    """Worst first."""
    found, _ = named.answers
    order = [(declared.name, "descending") for declared in table_order() if declared in found]
    names = {"name": pa.array(named.names, pa.string())}
    return pa.table(names | _columns(found.on("node"), named.graph.n)).sort_by(order)


def relationship_table(named: NamedGraph) -> pa.Table:
    """In the graph's order."""
    names, (found, _) = pa.array(named.names, pa.large_string()), named.answers
    ends = {"source": names.take(named.ends[0]), "target": names.take(named.ends[1])}
    return pa.table(ends | _columns(found.on("relationship"), named.graph.m))


def risk_table(named: NamedGraph) -> pa.Table:
    """Worst first."""
    if named.study.risks is None:
        raise InputError("No risks are asked about. Name a property that many share with --fails-together.")
    figures = figures_of(named.study)
    return pa.table(figures | {"name": pa.array(figures["name"], pa.string())}).take(ranked(figures))


def _columns(found: Values, count: int) -> dict[str, pa.Array]:
    """What would be absent in the database is false or 0 here."""
    return {
        declared.name: (
            _memberships(column, declared.kind, count)
            if isinstance(column, Groups)
            else _lists(column, count)
            if isinstance(column, NameLists)
            else decoded(column.spread(count), declared.kind)
        )
        for declared, column in found.items()
    }


def _lists(column: NameLists, count: int) -> pa.Array:
    texts = {code: "|".join(names) for code, names in column.lists.items()}
    return pa.array([texts.get(code, "") for code in column.spread(count).tolist()], pa.string())


def _memberships(groups: Groups, kind: Kind, n: int) -> pa.Array:
    """For each vertex, its groups' numbers. Joined by commas, some spreadsheets would see one number."""
    owners = pa.array(groups.owners[np.argsort(groups.members, kind="stable")])
    if kind is Kind.ID:
        return owners
    offsets = np.append(0, np.cumsum(np.bincount(groups.members, minlength=n))).astype(np.int32)
    return pc.binary_join(pa.ListArray.from_arrays(offsets, owners.cast(pa.string())), "|")


def write_csv(path: Path, table: pa.Table) -> None:
    """No text can become a formula. Excel reads UTF-8 only after a mark, which others dislike."""
    mark = b""
    for place, column in enumerate(table.columns):
        if column.type in (pa.string(), pa.large_string()):
            coded = column.combine_chunks().dictionary_encode()
            texts = coded.dictionary.to_pylist()
            mark = mark if all(map(str.isascii, texts)) else codecs.BOM_UTF8
            cells = pa.DictionaryArray.from_arrays(coded.indices, pa.array(map(as_text, texts), column.type))
            table = table.set_column(place, table.column_names[place], cells)
    with path.open("wb") as file:
        file.write(mark + ",".join(table.column_names).encode() + b"\n")
        pyarrow.csv.write_csv(table, file, pyarrow.csv.WriteOptions(include_header=False, batch_size=65_536))
