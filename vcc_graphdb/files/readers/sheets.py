"""A program that reads a workbook on standard input, and prints the CSV of each sheet in one JSON object.

It runs in a process of its own, whose memory is limited to the bytes in its first argument: calamine lays
a sheet out in full, so one far cell or one repeated row asks for gigabytes, and failing that it aborts.
"""

import csv
import io
import json
import sys
import zipfile
from contextlib import suppress

from python_calamine import CalamineWorkbook, SheetTypeEnum


def _text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell).lower() if isinstance(cell, bool) else str(cell)


def _csv(workbook: CalamineWorkbook, name: str) -> str:
    text = io.StringIO()
    rows = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
    csv.writer(text).writerows(map(_text, row) for row in rows)
    return text.getvalue()


def _with_errors_as_text(data: bytes) -> io.BytesIO:
    """calamine would give a cell like `#REF!` as empty. So it is marked as text, in xlsx and in ods."""
    if not data.startswith(b"PK"):
        return io.BytesIO(data)
    packed, marked = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    with zipfile.ZipFile(marked, "w") as copy:
        for name in packed.namelist():
            part = packed.read(name)
            if name.endswith(".xml"):
                part = part.replace(b' t="e"', b' t="str"')
                part = part.replace(b' office:string-value="" calcext:value-type="error"', b"")
            copy.writestr(name, part)
    return io.BytesIO(marked.getvalue())


def _main(most_bytes: int) -> None:
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))
    workbook = CalamineWorkbook.from_filelike(_with_errors_as_text(sys.stdin.buffer.read()))
    names = [sheet.name for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    print(json.dumps({name: _csv(workbook, name) for name in names}))


if __name__ == "__main__":
    _main(int(sys.argv[1]))
