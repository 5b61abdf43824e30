"""The sections of the benchmark, in the order of the docs.

A section is a module with `measure(small: bool) -> Iterator[Row]`. The first line of its docstring is its
heading in the docs, and the rest is its method. With `small` it takes seconds, and only shows that it works.
"""

SECTIONS: dict[str, str] = {
    "job": "benchmarks.job",
    "nightly": "benchmarks.nightly",
    "job_size": "benchmarks.job_size",
    "partitions": "benchmarks.partitions",
    "asking": "benchmarks.asking",
    "speed": "benchmarks.speed",
    "growth": "benchmarks.growth",
    "outages": "benchmarks.outages",
    "cuts": "benchmarks.cuts",
    "pairs": "benchmarks.pairs",
    "large": "benchmarks.large",
    "certificates": "benchmarks.certificates",
    "peers": "benchmarks.peers",
    "methods": "benchmarks.methods",
    "reading": "benchmarks.reading",
    "startup": "benchmarks.startup",
}

HEADLINES: dict[tuple[str, str], str] = {
    ("A first run", "Slashdot"): "A first run on a million relationships",
    ("A run on an unchanged graph", "Slashdot"): "The next run, if nothing has changed",
    ("Time of the job", "power_law, 10M"): "A first run on 10 million relationships",
    ("Peak memory of the job", "power_law, 10M"): "Its memory",
    ("A nightly run", "Rome beside 3M"): "A small scope beside 3 million other relationships",
    ("Time against SciPy", "power_law, 10M edges"): "The analysis alone, of 10 million edges",
    ("Time against SciPy", "ordered_grid, 10M edges"): "The same for a street grid, its hardest case",
    ("`analyze` with an empty cache", "196 nodes"): "The first answer after installing, on a small file",
    ("Links", "power_law"): "All outages along a million links",
    ("Needs against igraph", "100,000 packages"): "All outages among 100,000 packages, against igraph",
    ("Needs at their worst", "1,000,000 packages"): "The same among a million, as needs are quadratic",
    ("All pairs of nodes", "street_grid"): "All pairs of nodes, on a street grid of a million links",
    ("1,000 shared risks", "street_grid"): "A thousand shared risks on that grid",
}
"""The rows of the short page, by what they measure and on which graph."""
