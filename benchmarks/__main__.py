"""Measure the chosen sections, and write all figures into the docs.

A missed target is a figure like any other. Answers that differ, or a section that cannot run, give exit
status 1, and that section keeps its last figures.
"""

import argparse
import inspect
import sys
import time
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from benchmarks import results
from benchmarks.page import around_figures, write_pages
from benchmarks.sections import SECTIONS
from vcc_graphdb.analysis.pipeline import compile_kernels
from vcc_graphdb.errors import VccError

ROOT = Path(__file__).parent.parent
RESULTS = ROOT / "benchmarks" / "results.json"
PAGE = ROOT / "docs" / "performance.md"


def main(arguments: Sequence[str] | None = None) -> int:
    options = _options(arguments)
    if not options.small:
        around_figures(PAGE)
    compile_kernels()
    failed = []
    for name in options.sections or SECTIONS:
        try:
            section = _measure(name, options.small)
        except (VccError, ModuleNotFoundError) as error:
            cure = "" if isinstance(error, VccError) else ". Install the `bench` extra."
            print(f"{name} failed: {error}{cure}", file=sys.stderr)
            failed.append(name)
        else:
            if not options.small:
                _publish(name, section)
    if failed:
        print(f"Not measured: {', '.join(failed)}.", file=sys.stderr)
    return 1 if failed else 0


def _options(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "sections", nargs="*", metavar="SECTION", help=f"{', '.join(SECTIONS)}; all by default"
    )
    parser.add_argument("--small", action="store_true", help="try the sections on small inputs; save nothing")
    options = parser.parse_args(arguments)
    if unknown := [name for name in options.sections if name not in SECTIONS]:
        parser.error(f"There is no section {unknown[0]!r}. Choose from {', '.join(SECTIONS)}.")
    return options


def _measure(name: str, small: bool) -> results.Section:
    module = import_module(SECTIONS[name])
    title, _, method = (inspect.getdoc(module) or name).partition("\n")
    print(f"{name}: {title}", flush=True)
    rows, started = [], time.monotonic()
    for row in module.measure(small):
        print(f"  {row}", flush=True)
        rows.append(row)
    print(f"  The section took {time.monotonic() - started:.0f} s.", flush=True)
    return results.Section(title.rstrip("."), method.strip(), results.this_machine(), rows)


def _publish(name: str, section: results.Section) -> None:
    known = results.load(RESULTS) | {name: section}
    sections = {name: known[name] for name in SECTIONS if name in known}
    results.save(RESULTS, sections)
    write_pages(PAGE, list(sections.values()))


if __name__ == "__main__":
    try:
        sys.exit(main())
    except VccError as error:
        sys.exit(str(error))
