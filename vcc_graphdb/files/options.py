"""What a user can say about a file when its content leaves room for doubt."""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pyarrow as pa


@dataclass(frozen=True)
class FileOptions:
    """One field per flag. What is left out is worked out from the file."""

    source: str | None = None
    """A column's name, or its number counted from 1."""
    target: str | None = None
    delimiter: str | None = None
    header: bool | None = None
    skip_lines: int = 0
    encoding: str | None = None
    node_name: str | None = None
    """The attribute that names the nodes, where they have ids."""
    type_column: str | None = None
    format: str | None = None
    sheet: str | None = None
    nodes: "tuple[Path | pa.Table, ...]" = ()
    """Tables of nodes, in files or in memory."""

    @property
    def given(self) -> set[str]:
        """The fields that the user has set."""
        return {field.name for field in fields(self) if getattr(self, field.name) != field.default}

    @property
    def chooses_columns(self) -> bool:
        """Whether the user has said where at least one end stands."""
        return self.source is not None or self.target is not None
