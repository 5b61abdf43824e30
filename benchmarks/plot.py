"""One picture of all targets: a line for each measurement, a dot for each graph."""

from collections.abc import Sequence
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from benchmarks.results import Section

STYLES = {False: ("met", "o", "#2166ac"), True: ("missed", "X", "#b2182b")}


def write_plot(path: Path, sections: Sequence[Section]) -> None:
    dots = [
        (f"{row.what} ({row.target} {row.unit})", row.target.share(row.figure), row.missed)
        for section in sections
        for row in section.rows
        if row.target
    ]
    labels = list(dict.fromkeys(label for label, _, _ in dots))
    figure = Figure(figsize=(10, 1.2 + 0.28 * len(labels)), layout="constrained")
    axes = figure.subplots()
    for missed, (name, marker, colour) in STYLES.items():
        shares = [share for _, share, outcome in dots if outcome == missed]
        lines = [labels.index(label) for label, _, outcome in dots if outcome == missed]
        axes.scatter(shares, lines, label=name, marker=marker, color=colour, alpha=0.7, zorder=2)
    axes.axvline(1, color="black", linewidth=1)
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_formatter("{x:.0%}")
    axes.set_xlabel("Share of what the target allows; a dot for each graph")
    axes.set_yticks(range(len(labels)), labels, fontsize=9)
    axes.invert_yaxis()
    axes.grid(color="#e4e4e4")
    axes.legend()
    # Without a date and with fixed ids, the same figures give the same file.
    with matplotlib.rc_context({"svg.hashsalt": "benchmarks", "svg.fonttype": "none"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})
