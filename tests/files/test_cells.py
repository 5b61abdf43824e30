"""The fast way through a file sees the same cells as the plain one, or declines."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vcc_graphdb.files.cells import Body, columns_row_by_row, regular_columns
from vcc_graphdb.files.rows import Dialect

ODD_CELLS = [
    "",
    " ",
    " a ",
    "#a",
    "# a",
    "#",
    "%",
    "{}",
    '"',
    '""',
    '"a,b"',
    ' "a"',
    '"a" ',
    '"a\nb"',
    "a\tb",
    "\xa0",
]


@st.composite
def bodies(draw):
    delimiter = draw(st.sampled_from(",\t "))
    width = draw(st.integers(2, 3))
    cell = st.sampled_from(["a", "é"] * 12 + ODD_CELLS)
    size = draw(st.integers(width, width + 1))
    row = st.lists(cell, min_size=size, max_size=size)
    rows = draw(st.lists(st.one_of(row, row, st.lists(cell, max_size=4)), min_size=1, max_size=3))
    line_end = draw(st.sampled_from(["\n", "\r\n", "\r"]))
    text = line_end.join(["title", *map(delimiter.join, rows)]) + draw(st.sampled_from(["", line_end]))
    return Body(text.encode(), Dialect(delimiter, draw(st.booleans())), 2, width, draw(st.booleans()))


def as_lists(columns):
    return [column.to_pylist() for column in columns]


@given(bodies())
@settings(max_examples=600, derandomize=True, deadline=None)
def test_both_ways_agree(body):
    fast = regular_columns(body)
    assert fast is None or as_lists(fast) == as_lists(columns_row_by_row(body))


@pytest.mark.parametrize(
    ("text", "delimiter"),
    [
        ("a,b\r\n\r\n,\r\n# note\r\nb, c\r\n", ","),
        ('"a","b",\n"b","c",\n', ","),
        ("a b \nb\tc \n", " "),
        ("   a   b\r\n  b  c  \r\n", " "),
        ("a b {}\nb c {}\n", " "),
    ],
)
def test_common_forms_take_the_fast_way(text, delimiter):
    columns = regular_columns(Body(text.encode(), Dialect(delimiter, False), 1, 2, ragged=False))
    assert as_lists(columns) == [["a", "b"], ["b", "c"]]
