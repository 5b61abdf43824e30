"""Turns columns of values into a SET clause on the entity `x` of row `i`, and its parameters."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vcc_graphdb.stored.contents import ABSENT, Column, IdLists, NameLists, Positions, Values, decoded
from vcc_graphdb.stored.declarations import Entity, Kind, Layout, Property
from vcc_graphdb.support.quoting import quote


class Assignments:
    """Gives some rows their wanted values, and removes whatever else of ours they may hold."""

    def __init__(self, layout: Layout, entity: Entity, wanted: Values, rows: Positions) -> None:
        self._columns: dict[str, Callable[[slice], NDArray[Any]]] = {}
        values = dict.fromkeys(layout.held_on(entity), "null")
        for declared, column in wanted.items():
            if value := self._value(declared, column, rows):
                values[declared] = value
        self.text = ", ".join(f"x.{quote(one.key(layout.prefix))} = {value}" for one, value in values.items())

    def column(self, values: NDArray[Any]) -> str:
        """Send one value for each row, and return the expression for it."""
        return f"{self._parameter(values.__getitem__)}[i]"

    def parameters(self, part: slice) -> dict[str, Any]:
        """The columns for a part of the rows."""
        return {name: column(part).tolist() for name, column in self._columns.items()}

    def _parameter(self, column: Callable[[slice], NDArray[Any]]) -> str:
        name = f"column_{len(self._columns)}"
        self._columns[name] = column
        return f"${name}"

    def _value(self, declared: Property, column: Column, rows: Positions) -> str | None:
        """None if no row is to have the property."""
        if isinstance(column, IdLists):
            return (
                self.column(column.ids[rows])
                if declared.kind is Kind.ID
                else self._lists(column.select(rows))
            )
        codes = column.at(rows)
        absent = codes == ABSENT
        if absent.all():
            return None
        if isinstance(column, NameLists):
            lists = np.fromiter(map(column.lists.get, codes.tolist()), object, len(codes))
            return self.column(lists)
        if declared.kind is Kind.FLAG and (codes == 1).all():
            return "true"
        values = decoded(codes, declared.kind)
        return (
            f"nullIf({self.column(np.where(absent, -1, values))}, -1)"
            if absent.any()
            else self.column(values)
        )

    def _lists(self, lists: IdLists) -> str:
        """The driver pays for each list, so all travel as one."""
        offsets = np.concatenate([[0], np.cumsum(lists.lengths)])
        ids = self._parameter(lambda part: lists.ids[offsets[part.start] : offsets[part.stop]])
        bounds = self._parameter(lambda part: offsets[part.start : part.stop + 1] - offsets[part.start])
        return f"{ids}[{bounds}[i]..{bounds}[i + 1]]"
