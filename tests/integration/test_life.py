"""A graph and its flags keep changing, and some runs fail or lose their guard on the way."""

import random
from contextlib import suppress

from tests.integration.faults import strike
from tests.integration.stored import create, everything, run, writes
from vcc_graphdb.database.writing.guard import GuardLostError
from vcc_graphdb.errors import VccError
from vcc_graphdb.settings import Settings
from vcc_graphdb.stages import strays

CHOICES = {
    "partition_by": [None, "tenant"],
    "without": [[], ["({off: true})", "[{off: true}]"]],
    "two_way": [[], "[]"],
    "origins": [[], ["0", "5"], ["0", "5"]],
}
SIGNS = {
    "articulation_points": (0, "vcc_articulation"),
    "bridges": (1, "vcc_bridge"),
    "nodes_that_take_down": (0, "vcc_takes_down"),
    "links_that_take_down": (1, "vcc_takes_down"),
}


def points_of_failure(database):
    stored = everything(database)
    return {
        kind: {number for number, (*_, held) in stored[place].items() if held.get(key)}
        for kind, (place, key) in SIGNS.items()
    }


def raising(error):
    def fault():
        raise error("On purpose.")

    return fault


def test_each_finished_run_is_right_misses_no_news_and_spares_the_users_values(database, cli, monkeypatch):
    monkeypatch.setattr(strays, "SMALL_DATABASE", 0)
    generator = random.Random(1)
    for tenant in (0, 5):
        names = range(tenant, tenant + 5)
        create(database, [generator.sample(names, 2) for _ in range(8)], nodes=names, tenant=tenant)
    create(database, [(4, 5), (6, 3)])
    database.query("MATCH ()-[r]->() SET r.vcc_cut_off = 'mine'")
    database.query("MATCH (n) SET n.vcc_takes_down_weight = 'mine'")
    untouched = everything(database)
    asked, before = (
        {"batch_size": 2, "threads": 1, "without": CHOICES["without"][1], "origins": ["0", "5"]},
        None,
    )
    for _ in range(14):
        last = Settings(**asked).orders()
        if generator.random() < 0.5:
            name = generator.choice(list(CHOICES))
            asked[name] = generator.choice(CHOICES[name])
        changed = Settings(**asked).orders().differences(last)
        off = generator.sample([1, 2, 3, 4, 6, 7, 8, 9], 3)
        database.query("MATCH (n:N) SET n.off = n.name = $off[0]", {"off": off})
        database.query("MATCH ()-[r]->(m) SET r.off = m.name IN $off[1..]", {"off": off})
        mishap = generator.choice([None, None, VccError, GuardLostError])
        with monkeypatch.context() as patches:
            if mishap:
                strike("write", raising(mishap), patches.setattr)
            else:
                foreseen = run(**asked, dry_run=True).changes
            summary = None
            with suppress(VccError):
                summary = run(**asked)
        summary = summary or run(**asked)
        now = points_of_failure(database)
        for kind in SIGNS if before else ():
            compared = not changed or (changed == {"origins"} and "take_down" not in kind)
            counts = [getattr(summary.changes, f"{way}_{kind}").count for way in ("new", "gone")]
            right = [len(now[kind] - before[kind]), len(before[kind] - now[kind])] if compared else [0, 0]
            assert counts == right, (kind, asked, mishap)
        assert mishap or foreseen == summary.changes
        assert (cli("verify").status, writes(run(**asked))) == (0, (0, 0))
        before = now
    cli("clean", "--yes")
    database.query("MATCH (n) OPTIONAL MATCH (n)-[r]->() REMOVE n.off, r.off")
    assert everything(database) == untouched
