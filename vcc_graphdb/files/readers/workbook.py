"""Workbooks of Excel and LibreOffice. A sheet is read like the CSV that it would be saved as."""

import io
import json
import logging
import re
import subprocess
import sys
import zipfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.files.guessing.headers import likely_ends
from vcc_graphdb.files.guessing.layout import MOST_TITLES
from vcc_graphdb.files.guessing.signs import Head, refuse_unread
from vcc_graphdb.files.limits import most_unpacked
from vcc_graphdb.files.naming import some_keys
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.files.readers.delimited import read_delimited, read_headed_table
from vcc_graphdb.files.table import Table
from vcc_graphdb.support.wording import in_bytes, shown

log = logging.getLogger(__name__)

_PROGRAM = Path(__file__).with_name("sheets.py")
_XLS_ERROR = re.compile(rb"\x05\x02\x08\x00.{7}\x01|\x06\x00.{8}\x02\x00.\x00{3}\xff\xff", re.DOTALL)
"""The records of a cell that holds an error, and of a formula that gave one."""


def read_workbook(data: bytes, options: FileOptions) -> FileGraph:
    sheets = _sheets(data)
    if options.sheet is None:
        name = _only(sheets, lambda name: _names_ends(sheets[name]), "Choose one with --sheet")
    else:
        name = _chosen(sheets, options.sheet)
    text = sheets[name].encode()
    if options.format is None:
        refuse_unread(Head(text), options, [], "workbook")
    return read_delimited(text, replace(options, delimiter=","), name)


def read_sheet_of_nodes(data: bytes) -> Table:
    sheets = _sheets(data)
    cure = "Call the one with the nodes Nodes"
    name = _only(sheets, lambda name: name.lower() in ("nodes", "vertices"), cure)
    return read_headed_table(sheets[name].encode(), FileOptions(delimiter=","))


def _sheets(data: bytes) -> dict[str, str]:
    size = _unpacked_size(data)
    if size > most_unpacked(len(data)):
        raise InputError(
            f"this workbook unpacks to {in_bytes(size)}, beyond the limit for its size. "
            "Save the sheet as CSV."
        )
    memory = 500_000_000 + 20 * size
    done = subprocess.run([sys.executable, "-P", _PROGRAM, str(memory)], input=data, capture_output=True)
    if done.returncode == 0:
        if not data.startswith(b"PK") and _XLS_ERROR.search(data):
            log.warning("This workbook has errors like #REF!, which count as empty cells. Save it as xlsx.")
        sheets: dict[str, str] = json.loads(done.stdout)
        return sheets
    if re.search(rb"(?i)memory|capacity", done.stderr):
        raise InputError(
            f"the cells of this workbook would take more than {in_bytes(memory)}, the limit for its size. "
            "Delete the cells far from the table, or save the sheet as CSV."
        )
    cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2].split(": ", 1)[-1]
    raise InputError(
        f"this is an archive, or a workbook that cannot be opened ({shown(cause)}). "
        "Unpack the archive, or save the sheet as CSV."
    )


def _unpacked_size(data: bytes) -> int:
    try:
        return sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return len(data)


def _only(sheets: dict[str, str], fits: Callable[[str], bool], cure: str) -> str:
    """The only sheet that is not empty, or else the only one that fits."""
    filled = [name for name, text in sheets.items() if text.strip('",\r\n ')]
    if not filled:
        raise InputError("this workbook is empty. Add some rows.")
    fitting = filled if len(filled) == 1 else list(filter(fits, filled))
    if len(fitting) != 1:
        raise InputError(f"this workbook has several sheets: {some_keys(filled)}. {cure}.")
    return fitting[0]


def _names_ends(text: str) -> bool:
    return any(likely_ends(line.split(",")) for line in text.split("\n", MOST_TITLES)[:MOST_TITLES])


def _chosen(sheets: dict[str, str], choice: str) -> str:
    by_number = {str(number): name for number, name in enumerate(sheets, 1)}
    if name := (by_number | {name.casefold(): name for name in sheets}).get(choice.casefold()):
        return name
    raise InputError(f"this workbook has no sheet {choice!r}. Give --sheet one of: {some_keys(sheets)}.")
