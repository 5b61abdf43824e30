"""The job against GDS, the floor and a plain script

Slashdot in Neo4j 5.26.30 with GDS 2.13.9, client and server on the same machine. Ours is `vcc.run` with
default settings and warm kernels; each first run takes a new prefix. GDS projects the graph, runs
`scc.write`, projects it undirected, and runs `articulationPoints.write` and `bridges.stream`; its points and
bridges answer another question than ours, unless we take `--two-way '[]'`, and then they must be the very
same. The *floor* is the time of bare statements that read the same columns and write the same values, with no
check, no record and no analysis, on two connections, of which one writes the relationships. All take turns in
five rounds, and the best time counts. A round has two reruns, so that one finds its queries planned, as GDS
does. The plain script runs once: it reads row by row into igraph, finds SCCs and 2-vccs there, and writes
maps back, with no points, no impact and no certificate. All agree on the number of SCCs, and the script on
that of 2-vccs.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

import vcc_graphdb as vcc
from benchmarks.databases import clean, holding, phases
from benchmarks.floor import Floor
from benchmarks.graphs import FILES, real_graph
from benchmarks.on_igraph import plain_script
from benchmarks.rows import Row, agree, at_least, at_most
from benchmarks.timing import Timing, against, timed
from vcc_graphdb.analysis.pipeline import warm_up
from vcc_graphdb.database.bolt.connection import Database

_FIRST, _BARE, _AGAIN = "A first run", "A first run with no certificate", "A run on an unchanged graph"
_MOST_FLOORS = {_FIRST: 1.1, _BARE: 1.3, _AGAIN: 1.3}


def measure(small: bool) -> Iterator[Row]:
    warm_up()
    name = "Rome" if small else "Slashdot"
    timings: dict[str, list[Timing]] = defaultdict(list)
    with holding(real_graph(FILES[name]), gds=True) as (database, defaults):
        for number in range(1 if small else 5):
            timings["GDS"].append(timed(partial(_gds_pipeline, database)))
            database.query(
                "UNWIND ['directed', 'undirected'] AS name CALL gds.graph.drop(name) YIELD graphName FINISH"
            )
            for what, certificates in (_FIRST, ("strong",)), (_BARE, ()):
                prefix = f"round_{number}_{len(certificates)}"
                settings = defaults.model_copy(update={"prefix": prefix, "certificates": certificates})
                timings[what].append(timed(partial(vcc.run, settings)))
                reruns = 2 if what == _FIRST else 0
                timings[_AGAIN] += [timed(partial(vcc.run, settings)) for _ in range(reruns)]
                first_floor, rerun_floors = _floors(database, settings, reruns)
                timings[f"{what}, floor"].append(first_floor)
                timings[f"{_AGAIN}, floor"] += rerun_floors
        two_way = _undirected(database, defaults)
        plain = timed(partial(plain_script, database))
    best = {what: min(all_rounds, key=lambda timing: timing.seconds) for what, all_rounds in timings.items()}
    gds, first, again = best["GDS"], best[_FIRST].result, best[_AGAIN].result
    agree("the SCCs of GDS", first.sccs, gds.result)
    agree("the script's SCCs and 2-vccs", (first.sccs, first.components[2]), plain.result)
    agree("the writes of a second run", again.nodes_written + again.relationships_written, 0)
    for what, most in _MOST_FLOORS.items():
        ours, floor_time = best[what], best[f"{what}, floor"]
        detail = f"{against(ours, gds)}; {phases(ours.result)}"
        yield Row(what, name, ours.seconds / gds.seconds, "GDS pipelines", detail=detail)
        detail = (
            f"{against(ours, floor_time)}; the floor is {floor_time.seconds / gds.seconds:.2f} GDS pipelines"
        )
        yield Row(
            f"{what}, against its floor",
            name,
            ours.seconds / floor_time.seconds,
            "floors",
            at_most(most),
            detail,
        )
    found = two_way.result
    same = f"{found.strong_articulation_points:,} points and {found.strong_bridges:,} bridges"
    detail = f"{against(two_way, gds)}; the same {same}"
    yield Row(
        "A first run, all two-way, no certificate",
        name,
        two_way.seconds / gds.seconds,
        "GDS pipelines",
        detail=detail,
    )
    speedup, detail = plain.seconds / best[_FIRST].seconds, against(best[_FIRST], plain)
    yield Row("A first run against the plain script", name, speedup, "times as fast", at_least(4), detail)


def _floors(database: Database, settings: vcc.Settings, reruns: int) -> tuple[Timing, list[Timing]]:
    """Leaves the database clean, and none of its many objects for the job's garbage collection to visit."""
    floor = Floor(database, settings.prefix)
    again = [timed(floor.rerun) for _ in range(reruns)]
    clean(database, settings)
    first = timed(floor.first_run)
    floor.erase()
    return first, again


def _gds_pipeline(database: Database) -> int:
    """Returns the number of SCCs."""
    database.query("CALL gds.graph.project('directed', 'N', 'R')")
    [sccs] = database.query("CALL gds.scc.write('directed', {writeProperty: 'gds_scc'}) YIELD componentCount")
    database.query("CALL gds.graph.project('undirected', 'N', {R: {orientation: 'UNDIRECTED'}})")
    database.query("CALL gds.articulationPoints.write('undirected', {writeProperty: 'gds_point'})")
    database.query("CALL gds.bridges.stream('undirected')")
    return int(sccs[0])


def _undirected(database: Database, defaults: vcc.Settings) -> Timing:
    """Times a run in which all relationships are two-way, and holds its points and bridges against GDS's."""
    settings = defaults.model_copy(update={"two_way": ("[]",), "certificates": ()})
    timing = timed(partial(vcc.run, settings))
    database.query("CALL gds.graph.project('undirected', 'N', {R: {orientation: 'UNDIRECTED'}})")
    for what, ours, theirs in (
        (
            "points",
            "MATCH (n {vcc_articulation: true}) RETURN id(n)",
            "CALL gds.articulationPoints.stream('undirected') YIELD nodeId RETURN nodeId",
        ),
        (
            "bridges",
            "MATCH (a)-[{vcc_bridge: true}]->(b) RETURN id(a), id(b)",
            "CALL gds.bridges.stream('undirected') YIELD from, to RETURN from, to",
        ),
    ):
        agree(
            f"the undirected {what}",
            *(sorted(map(sorted, database.query(query))) for query in (ours, theirs)),
        )
    clean(database, settings)
    return timing
