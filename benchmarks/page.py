"""The figures as Markdown: a few between two markers in the performance page, and all on their own page."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from benchmarks.plot import write_plot
from benchmarks.results import Section
from benchmarks.rows import Row, rounded
from benchmarks.sections import HEADLINES
from vcc_graphdb.errors import VccError

START, END = "<!-- figures -->", "<!-- /figures -->"


def around_figures(page: Path) -> tuple[str, str]:
    """The page's own text, before and after the figures."""
    before, _, rest = page.read_text(encoding="utf-8").partition(START)
    _, end, after = rest.partition(END)
    if not end:
        raise VccError(f"{page} has no place for the figures. Add the lines {START} and {END}.")
    return before, after


def write_pages(page: Path, sections: Sequence[Section]) -> None:
    """The tables and the plot are written beside `page`."""
    tables, plot = page.with_stem(f"{page.stem}-tables"), page.with_suffix(".svg")
    before, after = around_figures(page)
    page.write_text("\n\n".join([before + START, *_digest(sections, tables), END + after]), encoding="utf-8")
    tables.write_text("\n\n".join(_all_tables(sections, page, plot)) + "\n", encoding="utf-8")
    write_plot(plot, sections)


def _digest(sections: Sequence[Section], tables: Path) -> Iterator[str]:
    """The few figures that a user decides by, and all that miss their target. Each links to its method."""
    rows = [(row, f"{tables.name}#{_anchor(section.title)}") for section in sections for row in section.rows]
    by_name = {(row.what, row.graph): (row, link) for row, link in rows}
    headlines = [_brief(meaning, *by_name[name]) for name, meaning in HEADLINES.items() if name in by_name]
    if headlines:
        yield _markdown(["What", "Measured", "Figure"], headlines)
    missed = [
        [*_brief(f"{row.what}: {row.graph}", row, link), str(row.target)] for row, link in rows if row.missed
    ]
    targeted = sum(row.target is not None for row, _ in rows)
    yield f"{targeted - len(missed)} of {targeted} figures meet their target."
    if missed:
        yield _markdown(["Missed", "Measured", "Figure", "Target"], missed)
    hardware = dict.fromkeys(section.machine.partition(";")[0] for section in sections)
    yield f"Measured on {', and on '.join(hardware)}."


def _brief(meaning: str, row: Row, link: str) -> list[str]:
    return [f"[{meaning}]({link})", re.split("[;:]", row.detail)[0], f"{rounded(row.figure)} {row.unit}"]


def _anchor(title: str) -> str:
    return re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")


def _all_tables(sections: Sequence[Section], page: Path, plot: Path) -> Iterator[str]:
    yield "# All performance figures"
    yield f"`make bench` writes this page. [The short one]({page.name}) explains the units and the graphs."
    yield f"![Each figure as a share of what its target allows]({plot.name})"
    one_machine = len({section.machine for section in sections}) == 1
    if one_machine:
        yield f"Measured on {sections[0].machine}."
    for section in sections:
        yield from (f"## {section.title}", _table(section.rows), section.method)
        if not one_machine:
            yield f"Measured on {section.machine}."


def _table(rows: Sequence[Row]) -> str:
    """A grid of graphs by measurements where the rows fill one, else a line for each row."""
    graphs = list(dict.fromkeys(row.graph for row in rows))
    columns = list({row.what: row for row in rows}.values())
    cells = {(row.graph, row.what): row for row in rows}
    if len(graphs) == 1 or not len(rows) == len(cells) == len(graphs) * len(columns):
        return _markdown(["What", "Graph", "Figure", "Target", "Measured"], map(_line, rows))
    lines = ([graph, *(_cell(cells[graph, column.what]) for column in columns)] for graph in graphs)
    return _markdown(["Graph", *map(_heading, columns)], lines)


def _line(row: Row) -> list[str]:
    target = f"{row.target}: {_outcome(row)}" if row.target else ""
    return [row.what, row.graph, f"{rounded(row.figure)} {row.unit}", target, row.detail]


def _heading(row: Row) -> str:
    return f"{row.what}<br>{row.unit}" + (f", {row.target}" if row.target else "")


def _cell(row: Row) -> str:
    figure = f"{rounded(row.figure)}: {_outcome(row)}" if row.target else rounded(row.figure)
    return f"{figure}<br><sub>{row.detail}</sub>" if row.detail else figure


def _outcome(row: Row) -> str:
    return f"**{row.outcome}**" if row.missed else row.outcome


def _markdown(headings: list[str], lines: Iterable[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(line)} |" for line in [headings, ["---"] * len(headings), *lines])
