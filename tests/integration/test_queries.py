import csv
import io
from dataclasses import replace

import pytest

from tests import brute_force
from tests.integration.shop import load_sample
from tests.integration.stored import operators
from vcc_graphdb import sample
from vcc_graphdb.answers.catalogue import declarations
from vcc_graphdb.database.bolt.transactions import Transactions
from vcc_graphdb.database.reading.queries import all_queries, find_query
from vcc_graphdb.database.writing.indexes import create_indexes, drop_indexes, indexable
from vcc_graphdb.job import run
from vcc_graphdb.settings import Settings

pytestmark = pytest.mark.both_servers

CALLS = [tuple(line.split(",")) for line in sample.FILE.read_text().split()[1:]]
NAMES = sorted({name for call in CALLS for name in call})
GRAPH = len(NAMES), [(NAMES.index(source), NAMES.index(target)) for source, target in CALLS]
GROUPS = [[NAMES[vertex] for vertex in group] for group in brute_force.vccs(*GRAPH, 2)]
ODD_LABEL, ODD_TYPE, ODD_KEY = "my `vcc_` label\\", "calls.name 'vcc'", "full name` /*types*/"


@pytest.fixture
def ask(cli):
    def rows(name, *flags, **parameters):
        assignments = [f"--param={key}={value}" for key, value in parameters.items()]
        return [tuple(row.values()) for row in cli("query", name, "--json", *flags, *assignments).json()]

    return rows


@pytest.fixture
def shop(database):
    load_sample(database)
    run(Settings(origins="web"))


def ranking():
    pieces, cut_off = brute_force.impact(*GRAPH)
    points = [row for row in zip(NAMES, cut_off, pieces, strict=True) if row[2]]
    return sorted(points, key=lambda point: (-point[1], -point[2], point[0]))


def bridges(kind):
    impacts = zip(*brute_force.bridge_impact(*GRAPH), strict=True)
    rows = [(CALLS[edge][0], kind, CALLS[edge][1], cut_off, pieces) for edge, pieces, cut_off in impacts]
    return sorted(rows, key=lambda row: (-row[3], -row[4], row))


def test_points_and_bridges(shop, ask):
    assert ask("articulation-points") == ranking()
    assert ask("articulation-points", limit=2) == [("orders", 6, 2), ("event-bus", 4, 2)]
    assert ask("bridges") == bridges("CALLS")


def test_components(shop, ask):
    components = ask("components")
    assert [size for _, size, _ in components] == sorted(map(len, GROUPS), reverse=True)
    members = {id: [name for name, _ in ask("component-members", component=id)] for id, _, _ in components}
    assert sorted(members.values()) == GROUPS
    assert all(first == members[id][:5] for id, _, first in components)
    assert ask("components", limit=1) == components[:1]

    with_orders = sorted(id for id, names in members.items() if "orders" in names)
    assert ask("joining-nodes") == [("orders", with_orders)]
    assert [name for name, _ in ask("nodes-in-no-component")] == sorted(set(NAMES).difference(*GROUPS))

    (storefront,) = [id for id, names in members.items() if "web" in names]
    assert ask("share-component", first="web", second="orders") == [("web", "orders", True, [storefront])]
    assert ask("share-component", first="web", second="warehouse") == [("web", "warehouse", False, [])]
    assert ask("share-component", first="web", second="nobody") == []


def test_the_certificate_and_the_rest_divide_the_scope(database, ask):
    load_sample(database)
    database.query(
        "MATCH (a {name: 'web'}), (b {name: 'sms'}) CREATE (a)-[:LIKES]->(b), (a)-[:CALLS]->(:Other)"
    )
    run(Settings(labels="Service", types="CALLS", certificates=["strong", "components"]))
    scc_of = {NAMES[v]: number for number, scc in enumerate(brute_force.sccs(*GRAPH)) for v in scc}
    for kind in ("strong", "components"):
        kept = [(source, target) for source, _, target in ask("certificate", kind=kind)]
        spare = ask("redundant-relationships", kind=kind, between_sccs="true")
        assert ask("redundant-relationships", kind=kind) == [row for row in spare if row[3]]
        assert brute_force.is_certificate(*GRAPH, [CALLS.index(call) for call in kept], kind)
        assert sorted(kept + [(source, target) for source, _, target, _ in spare]) == sorted(CALLS)
        assert all(cyclic == (scc_of[source] == scc_of[target]) for source, _, target, cyclic in spare)


def test_relationships_between_partitions_are_not_called_redundant(database, ask):
    database.query("CREATE (a {name: 'a', at: 1})-[:R]->({name: 'b', at: 1}), (a)-[:R]->({name: 'c', at: 2})")
    run(Settings(partition_by="at"))
    assert ask("redundant-relationships", between_sccs="true") == [("a", "R", "b", False)]


def test_the_last_run(database, cli):
    assert cli("query", "last-run", "--json").json() == []
    load_sample(database)
    run(Settings())
    (row,) = cli("query", "last-run", "--json").json()
    assert (row["finished"], row["articulation_points"], row["bridges"]) == (True, 8, 7)
    assert row["started_at"] <= row["finished_at"]

    database.query("MATCH (run:VccRun) SET run.state = 'running', run.lease_expires_at = run.started_at")
    (row,) = cli("query", "last-run", "--json").json()
    assert (row["finished"], row["state"]) == (False, "abandoned")
    assert "has not finished" in cli("query", "bridges").err


def test_the_files_run_as_they_are(shop, database):
    """As pasted into Browser, with the parameters that their comments give."""
    ((component,),) = database.query("MATCH (n {name: 'web'}) SET n.zone = 1 RETURN n.vcc_components_2[0]")
    run(Settings(again=True, fails_together="zone"))
    assert len(all_queries()) >= 10
    for query in all_queries().values():
        examples = {name: parameter.example for name, parameter in query.parameters.items()}
        assert database.query(query.text, examples | {"component": component}), query.name


def test_any_prefix_scope_and_key(database, ask, cli):
    load_sample(database, ODD_LABEL, ODD_TYPE)
    database.query(
        f"MATCH (n) SET n.`{ODD_KEY.replace('`', '``')}` = n.name, n.zone = size(n.name) REMOVE n.name"
    )
    run(
        Settings(
            prefix="shop",
            labels=ODD_LABEL,
            types=ODD_TYPE,
            key=ODD_KEY,
            origins="web",
            fails_together="zone",
            create_indexes=True,
        )
    )
    assert ask("articulation-points", "--prefix=shop") == ranking()
    assert ask("bridges", "--prefix=shop") == bridges(ODD_TYPE)
    assert ask("share-component", "--prefix=shop", first="web", second="cart")[0][2] is True
    for name in all_queries().keys() - {"share-component", "component-members"}:
        assert ask(name, "--prefix=shop"), name
    assert len(drop_indexes(database, "shop", declarations())) == 2


def test_names_stay_text_in_every_format(database, cli):
    names = ["=1+1", '[bold]a,"b"\r\x1b[2J']
    database.query("CREATE (a {name: $a})-[:R]->({name: $b})-[:R]->(a)", dict(zip("ab", names, strict=True)))
    run(Settings())
    assert [row["source"] for row in cli("query", "bridges", "--json").json()] == names
    rows = csv.DictReader(io.StringIO(cli("query", "bridges", "--format", "csv").out, newline=""))
    assert [row["source"] for row in rows] == ["'=1+1", names[1]]
    assert '[bold]a,"b"\\r\\x1b[2J' in cli("query", "bridges").out


def test_every_command_names_and_finds_a_node_alike_whatever_its_key(database, ask, cli):
    keys = "0.0/0.0, duration('P1D'), date('+10000-01-01'), point({x: 1, y: 2}), 7, 'Cafe\u0301', [1], null"
    database.query(
        f"UNWIND [{keys}] AS key CREATE (n {{name: key}}) WITH collect(n) AS ring "
        "UNWIND range(0, 7) AS i WITH ring[i] AS a, ring[i - 1] AS b CREATE (a)-[:R]->(b)"
    )
    worst = {point.name for point in run(Settings()).worst_points}
    names = sorted(row[0] for row in ask("articulation-points"))
    assert {"NaN", "P1D", "+10000-01-01", "7", "Cafe\u0301", *worst} < set(names)
    assert [name[0] for name in names].count("#") == 2
    for query in ("bridges", "certificate", "nodes-in-no-component"):
        assert sorted(row[0] for row in ask(query)) == names
    for name in ("NaN", "P1D", "Cafe\u0301", names[0]):
        typed = name.replace("e\u0301", "\u00e9")
        assert ask("share-component", first=typed, second=7) == [(name, "7", False, [])]
        assert name in cli("explain", typed, "--json").json().values()


def test_what_no_run_stored_is_refused(shop, cli):
    for arguments, cure in [
        (["components", "--param", "k=3"], "use --param k=2, or run with --k 3"),
        (["certificate", "--param", "kind=coarsened"], "--certificate coarsened"),
        (["bridges", "--prefix", "other"], "check --prefix"),
        (["bridges", "--label", "Servise"], "The nearest: Service"),
    ]:
        outcome = cli("query", *arguments)
        assert (outcome.status, outcome.out) == (2, "")
        assert cure in outcome.err


@pytest.mark.parametrize("labels", [[], ["Service", "Queue"]])
def test_every_index_is_used(database, labels):
    load_sample(database)
    database.query("MATCH (n {name: 'event-bus'}) SET n:Queue")
    settings = Settings(labels=labels)
    run(settings)
    transactions = Transactions(database, settings.orders())
    scope = indexable(transactions, transactions.orders.scope)

    def seeks(name):
        text = find_query(name).adapted(replace(settings.orders(), scope=scope))
        with database.session() as session:
            plan = session.run(f"EXPLAIN {text}", limit=None).consume().plan
        return sum(operator.endswith("IndexSeek") for operator in operators(plan))

    assert (seeks("articulation-points"), seeks("bridges")) == (0, 0)
    created = create_indexes(transactions, declarations())
    database.query("CALL db.awaitIndexes()")
    database.query("CALL db.clearQueryCaches()")
    assert (seeks("articulation-points"), seeks("bridges")) == (len(created) - 1, 1)
    assert len(created) == 1 + max(len(labels), 1)
    assert create_indexes(transactions, declarations()) == []


def test_nodes_without_a_common_label_are_all_found_but_get_no_index(database, ask, caplog):
    load_sample(database)
    database.query("MATCH (n {name: 'orders'}) REMOVE n:Service")
    run(Settings())
    assert create_indexes(Transactions(database, Settings().orders()), declarations()) == [
        "vcc_bridge_of_CALLS"
    ]
    assert "Give --label" in caplog.text
    assert ask("articulation-points") == ranking()


def test_an_index_whose_name_is_taken_is_not_missed_in_silence(database, cli):
    load_sample(database)
    database.query("CREATE INDEX vcc_articulation_of_Service FOR (n:Service) ON (n.vcc_articulation, n.name)")
    database.query("CREATE INDEX mine FOR ()-[r:CALLS]-() ON (r.vcc_bridge)")
    warnings = cli("run", "--create-indexes").err
    assert "vcc_articulation of Service gets no index, as another has the name" in warnings
    assert "vcc_bridge" not in warnings
    assert cli("clean", "--yes").status == 0
    assert len(database.query("SHOW RANGE INDEXES")) == 2


def test_clean_drops_only_the_indexes_of_its_prefix(database, cli):
    load_sample(database)
    database.query("CREATE INDEX mine FOR ()-[r:CALLS]-() ON (r.vcc_bridge)")
    for prefix in ("vcc", "vcc_x"):
        assert cli("run", "--create-indexes", "--prefix", prefix).status == 0
    listing = "SHOW RANGE INDEXES YIELD name ORDER BY name"
    assert len(database.query(listing)) == 4
    assert cli("clean", "--yes").status == 0
    left = [name for (name,) in database.query(listing)]
    assert left == ["mine", "vcc_x_articulation_of_Service", "vcc_x_bridge_of_CALLS"]
