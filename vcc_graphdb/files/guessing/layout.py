"""Where the table in a text file begins and what separates its cells, judged from the first rows."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.guessing.headers import comparable, likely_ends, plain_ends, sounds_like_header
from vcc_graphdb.files.limits import LONGEST_LINE, MOST_COLUMNS
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.files.rows import COMMENT_MARKS, SPACES, Dialect, Row, numbered_lines, read_rows, split_row
from vcc_graphdb.support.wording import in_bytes

DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "pipe": "|", "space": SPACES}
"""In order of preference: a cell holds a later one more often than an earlier one."""
MOST_TITLES = 20

_SAMPLE_ROWS = 200
_SAMPLE_LINES = 100_000
_SEPARATOR_LINE = re.compile(r'\s*"?sep=(.)"?[,;\s]*', re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    dialect: Dialect
    titles: list[Row]
    """The rows above the table."""
    sample: list[Row]
    """The first rows of the table. Whether the very first is a header is not yet known."""
    header_above: list[str] | None
    """Column names that are no row of the table: SNAP's comment, or R's line without the row names."""


def find_layout(data: bytes, options: FileOptions) -> Layout:
    if options.skip_lines < 0:
        raise InputError(f"--skip-lines is {options.skip_lines}. Give a number from 0 up.")
    if not re.match(rb'"?_id\b', data):  # In APOC's export, the record of a run is one line of any length.
        _check_lines(data)
    first_line = options.skip_lines + 1
    _, opening = next(numbered_lines(data, first_line), (0, ""))
    delimiter = None
    if declared := _SEPARATOR_LINE.fullmatch(opening):
        delimiter, first_line = declared[1], first_line + 1
    if options.delimiter is not None:
        delimiter = options.delimiter
    delimiter = _likeliest_delimiter(data, first_line, options) if delimiter is None else checked(delimiter)
    dialect = Dialect.of(delimiter, data)
    rows = list(islice(read_rows(data, dialect, first_line, _SAMPLE_LINES), _SAMPLE_ROWS))
    if not rows:
        is_long = next(numbered_lines(data, first_line + _SAMPLE_LINES), None)
        place = f"its first {_SAMPLE_LINES:,} lines" if is_long else "it"
        raise InputError(f"there are no relationships in {place}. Each row needs a source and a target.")
    if (widest := max(rows, key=lambda row: len(row.cells))).cells[MOST_COLUMNS:]:
        raise InputError(
            f"line {widest.line} has more than {MOST_COLUMNS:,} values, the limit for a table. Give one "
            "relationship a row rather than a matrix, or name another format with --format."
        )
    if options.header is not False and _has_row_names(data, rows):
        return Layout(dialect, [], rows[1:], ["", *rows[0].cells])
    start = _table_start(rows, delimiter, options)
    return Layout(dialect, rows[:start], rows[start:], _commented_header(data, dialect, rows[start]))


def usual_width(rows: list[Row]) -> int:
    """The most common number of cells among the rows that can be relationships."""
    widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
    return widths.most_common(1)[0][0] if widths else 2


def checked(choice: str) -> str:
    delimiter = DELIMITERS.get(choice.lower(), choice.replace("\\t", "\t"))
    if len(delimiter) != 1 or not delimiter.isascii() or delimiter in '"\r\n\0':
        raise InputError(
            f"{choice!r} cannot separate cells. "
            f"Give --delimiter one ASCII character or one of: {', '.join(DELIMITERS)}."
        )
    return delimiter


def _check_lines(data: bytes) -> None:
    start = 0
    while (end := start + LONGEST_LINE + 1) <= len(data):
        last_break = data.rfind(b"\n", start, end)
        start = (last_break if last_break >= 0 else data.rfind(b"\r", start, end)) + 1
        if not start:
            raise InputError(
                f"it has a line of more than {in_bytes(LONGEST_LINE)}, the limit for a table. "
                "Give one relationship a line, or name another format with --format."
            )


def _has_row_names(data: bytes, rows: list[Row]) -> bool:
    """R's `write.table` starts each row with its number in quotes, for which the header has no cell."""
    header, *below = rows
    if len(header.cells) < 2 or max((len(row.cells) for row in below), default=0) != len(header.cells) + 1:
        return False
    lines = [line for _, line in islice(numbered_lines(data, header.line), 2)]
    numbers = {row.cells[0] for row in below if row.cells[0].isdigit()}
    return len(numbers) == len(below) and all(line.startswith('"') for line in lines)


def _likeliest_delimiter(data: bytes, first_line: int, options: FileOptions) -> str:
    samples = {delimiter: _trial_rows(data, delimiter, first_line) for delimiter in DELIMITERS.values()}

    def merit(delimiter: str) -> tuple[bool, ...]:
        rows = samples[delimiter]
        split = [row for row in rows if len(row.cells) > 1]
        # Words like "from" and "to" turn up in any prose, so between spaces they prove nothing.
        has_header = delimiter != SPACES and _header_position(rows, delimiter, options) is not None
        mostly_splits = 2 * len(split) >= len(rows) > 0
        fits_header = delimiter != SPACES and _fits_header(rows, options)
        shares = mostly_splits and _columns_share_a_name(split)
        ends_a_name = mostly_splits and not all(re.search(r"[^\s\d],\S", row.cells[0]) for row in split)
        return has_header, fits_header, shares, mostly_splits, ends_a_name, bool(split)

    best = max(samples, key=merit)
    return SPACES if best == "\t" and _mixes_tabs_and_spaces(samples["\t"], samples[SPACES]) else best


def _fits_header(rows: list[Row], options: FileOptions) -> bool:
    """A mark that only the rows below a header hold, like `;` between labels, is inside their cells."""
    if len(rows) < 2 or len(rows[1].cells) < 2 or len(rows[0].cells) < usual_width(rows):
        return False
    return sounds_like_header(rows[0].cells) if options.header is None else options.header


def _trial_rows(data: bytes, delimiter: str, first_line: int) -> list[Row]:
    """The first rows, as far as they can be read. Under a wrong delimiter, quotes need not match."""
    rows: list[Row] = []
    dialect = Dialect.of(delimiter, data)
    with suppress(InputError):
        rows.extend(islice(read_rows(data, dialect, first_line, _SAMPLE_LINES), _SAMPLE_ROWS))
    return rows


def _columns_share_a_name(rows: list[Row]) -> bool:
    placed = {(cell, column) for row in rows for column, cell in enumerate(row.cells) if cell}
    return len(placed) > len({cell for cell, _ in placed})


def _mixes_tabs_and_spaces(by_tabs: list[Row], by_spaces: list[Row]) -> bool:
    names = {cell for row in by_tabs if len(row.cells) > 1 for cell in row.cells}
    unsplit = [row.cells[0].split() for row in by_tabs if len(row.cells) == 1]
    is_regular = len({len(row.cells) for row in by_spaces}) == 1
    return is_regular and any(not names.isdisjoint(words) or words[0].isdigit() for words in unsplit)


def _header_position(rows: list[Row], delimiter: str, options: FileOptions) -> int | None:
    """The first row that holds well-known column names, or those that the user gave."""
    if options.header is False:
        return None
    named = {comparable(name) for name in (options.source, options.target) if name and not name.isdigit()}
    width = usual_width(rows[len(rows) // 2 :])
    for position, row in enumerate(rows[: MOST_TITLES + 1]):
        if len(row.cells) < 2 or (delimiter == SPACES and len(row.cells) != width):
            continue
        if plain_ends(row.cells) or (named and named <= set(map(comparable, row.cells))):
            return position
        if likely_ends(row.cells) and _stands_apart(rows, position):
            return position
    return None


def _stands_apart(rows: list[Row], position: int) -> bool:
    """Whether a row is first or follows a gap, and none of its cells come up below it."""
    row = rows[position]
    after_gap = position == 0 or rows[position - 1].line < row.line - 1
    return after_gap and all(set(row.cells).isdisjoint(other.cells) for other in rows[position + 1 :])


def _table_start(rows: list[Row], delimiter: str, options: FileOptions) -> int:
    header = _header_position(rows, delimiter, options)
    if header is not None and not _columns_share_a_name(rows[: header + 1]):
        below = {cell for row in rows[header + 1 :] for cell in row.cells}
        if not any(row.cells[0] in below for row in rows[:header] if row.cells[0]):
            return header
    width = usual_width(rows[len(rows) // 2 :])
    for position, row in enumerate(rows[: min(MOST_TITLES + 1, len(rows) - 1)]):
        is_chosen = options.chooses_columns and len(row.cells) > 1
        is_over_index = options.header and width == len(row.cells) == 2 and not row.cells[0]  # `,load`
        is_title = _is_title(row.cells, width, delimiter) and not is_over_index
        if not is_title or (is_chosen and any(row.cells[0] in other.cells for other in rows[position + 1 :])):
            return position
    return 0


def _is_title(cells: list[str], width: int, delimiter: str) -> bool:
    if sum(map(bool, cells)) == 1 or cells[0].endswith(":"):
        return True
    return delimiter == SPACES and len(cells) != width and not (cells[0].isdigit() or plain_ends(cells[:2]))


def _commented_header(data: bytes, dialect: Dialect, first: Row) -> list[str] | None:
    above = [line.strip() for _, line in islice(numbered_lines(data), first.line - 1) if line.strip()]
    if not above or not dialect.is_comment(above[-1]):
        return None
    names = above[-1].lstrip(COMMENT_MARKS).replace('"', "")
    cells = split_row(first.line - 1, names, iter(()), dialect.delimiter)
    if len(cells) != len(first.cells):
        cells = names.split()
    return cells if len(cells) == len(first.cells) and likely_ends(cells) else None
