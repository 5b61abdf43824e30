"""A table of any format: delimited text, Parquet, or a sheet."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from vcc_graphdb.files.entities import CodedProperty, Codes, at, codes_of
from vcc_graphdb.files.guessing.headers import import_field
from vcc_graphdb.files.values import from_objects, from_text, is_type
from vcc_graphdb.support.arrays import Ints

_TYPED_TITLE = re.compile(r"(.*):(\w+(?:\[\])?)(?:\([^:]*\))?", re.DOTALL)
_ID_TYPE = re.compile(r"\{.*\bid-type\W+(\w+)")
_TILDE_ROLES = {"~id": "id", "~labels": "label", "~label": "label", "~relationship_type": "type"}
"""Of Bloom and Neptune."""


@dataclass(frozen=True)
class Table:
    header: Sequence[str] | None
    width: int
    column: Callable[[int], pa.ChunkedArray]
    """The text of the column at a position, counted from 0."""
    opening: str
    """The first row and where it stands, for messages."""
    stored: Callable[[int], pa.ChunkedArray] | None = None
    """The column in its own type, where the format has types."""
    index: int | None = None
    """The column that was the index of a data frame."""
    plain: Collection[int] = ()
    """The columns whose titles are keys as they stand, colons and all."""

    def title(self, position: int) -> str:
        named = self._heading(position)
        return f"column {position + 1} ({named})" if named else f"column {position + 1}"

    def field(self, position: int) -> tuple[str, str]:
        """A column's key, and the type or role that a title like `load:float` or `:LABEL` gives it."""
        title = self._heading(position)
        typed = _TYPED_TITLE.fullmatch(title.partition("{")[0].strip())
        is_known = typed and (is_type(typed[2]) or typed[2].upper() in ("ID", "LABEL", "TYPE", "IGNORE"))
        if typed and is_known and position not in self.plain:
            return typed[1], typed[2].lower()
        return title or f"column{position + 1}", _TILDE_ROLES.get(title, "")

    def parts(self, position: int) -> list[int]:
        """The columns that make one id with this one, as several `:START_ID` do."""
        if not (role := import_field(self._heading(position))[0]):
            return [position]
        return [i for i in range(self.width) if import_field(self._heading(i))[0] == role]

    def ids(self, position: int) -> pa.ChunkedArray:
        """The parts of an id are joined by `|`."""
        if len(parts := [self.column(part) for part in self.parts(position)]) == 1:
            return parts[0]
        escaped = (pc.replace_substring_regex(part, r"[|\\]", r"\\\0") for part in parts)
        return pc.binary_join_element_wise(*escaped, "|")

    def id_space(self, position: int) -> str:
        return import_field(self._heading(position))[1]

    def find(self, key: str, role: str = "") -> int | None:
        """The first column that has this key, in any case, or else this role."""
        fields = map(self.field, range(self.width))
        fits = (name.lower() == key or (bool(role) and kind == role) for name, kind in fields)
        return next((position for position, fit in enumerate(fits) if fit), None)

    def where(self, chosen: pa.ChunkedArray) -> Self:
        """Only these rows."""
        column, stored = self.column, self.stored
        return replace(
            self,
            column=lambda position: column(position).filter(chosen),
            stored=None if stored is None else lambda position: stored(position).filter(chosen),
        )

    def ends(self, source: int, target: int) -> list[pa.ChunkedArray]:
        """Two columns in one type: text, or whole numbers, which are quicker to tell apart."""
        stored = [self.stored(source), self.stored(target)] if self.stored else []
        are_whole = stored and stored[0].type == stored[1].type and pa.types.is_integer(stored[0].type)
        return stored if are_whole and not self.parts(source)[1:] else [self.ids(source), self.ids(target)]

    def keyed(self, positions: Iterable[int]) -> dict[str, int]:
        """Those of these columns that are properties, by key."""
        fields = {position: self.field(position) for position in positions}
        return {key: position for position, (key, kind) in fields.items() if key and kind != "ignore"}

    def properties(self, positions: Iterable[int]) -> dict[str, Callable[[], Sequence[object]]]:
        return {key: CodedProperty(partial(self._codes, i)) for key, i in self.keyed(positions).items()}

    def _heading(self, position: int) -> str:
        return self.header[position] if self.header and position < len(self.header) else ""

    def _codes(self, position: int) -> Codes:
        key, kind = self.field(position)
        column = None if self.stored is None or is_type(kind) else self.stored(position)
        if column is None or pa.types.is_temporal(column.type):
            positions, texts = encoded(self.column(position))
            if id_type := _ID_TYPE.search(self._heading(position)):
                kind = id_type[1]
            elif kind == "id" or column is not None:
                kind = "string"
            elif kind == "boolean" and any(import_field(title)[0] for title in self.header or ()):
                # For neo4j-admin, any other word than this one is false.
                is_kept = pc.is_in(pc.utf8_lower(texts), pa.array(["true", ""]))
                texts = pc.if_else(is_kept, texts, "false")
            codes, distinct = codes_of(from_text(key, texts.to_pylist(), kind))
        elif pa.types.is_nested(column.type) or isinstance(column.type, pa.BaseExtensionType):
            return codes_of(from_objects(key, column.to_pylist()))
        else:
            positions, values = encoded(column)
            if pa.types.is_signed_integer(values.type) or values.type in (pa.float64(), pa.string()):
                return positions, values.to_numpy(zero_copy_only=False).tolist()
            codes, distinct = codes_of(from_objects(key, values.to_pylist()))
        return at(codes, positions), distinct


def stands_in(value: str, columns: list[pa.ChunkedArray]) -> bool:
    return any(pc.index(column, value).as_py() >= 0 for column in columns)


def encoded(column: pa.ChunkedArray) -> tuple[Ints, pa.Array]:
    """Each value's position among the distinct ones, or -1 for a null."""
    chunks = column.dictionary_encode().chunks
    positions = np.concatenate([np.empty(0, np.int32), *(part.indices.fill_null(-1) for part in chunks)])
    return positions, chunks[-1].dictionary if chunks else pa.array([], column.type)
