"""Makes small graphs in the database, runs the job, and judges what it stored by brute force alone."""

import re
from collections import defaultdict

import vcc_graphdb as vcc
from tests import brute_force
from vcc_graphdb.settings import REMEMBERED
from vcc_graphdb.support.flags import flag_of

NODE_NAMES = r"(scc|articulation|pieces|cut_off|components_([2-9]|[1-9]\d+))"
RELATIONSHIP_NAMES = r"(bridge|pieces|cut_off|certificate_(strong|components|coarsened))"


def run(**values):
    return vcc.run(vcc.Settings(**values))


def keywords_of(flags):
    settings, keywords = {flag_of(name): name for name in REMEMBERED}, {}
    for flag, value in zip(flags[::2], flags[1::2], strict=True):
        keywords.setdefault(settings[flag], []).append(value)
    return {name: values[0] if len(values) == 1 else values for name, values in keywords.items()}


def writes(summary):
    return summary.nodes_written, summary.relationships_written


def create(database, edges, *, nodes=(), label="N", type="R", **properties):
    """Add the nodes that `edges` and `nodes` name, unless they are there, and the relationships."""
    names = list(dict.fromkeys([*nodes, *(end for edge in edges for end in edge)]))
    ids = dict(database.query("MATCH (n) WHERE n.name IS NOT NULL RETURN n.name, id(n)"))
    query = f"UNWIND $names AS name CREATE (n:{label}) SET n = $properties, n.name = name RETURN name, id(n)"
    ids |= dict(
        database.query(query, {"names": [n for n in names if n not in ids], "properties": properties})
    )
    database.query(
        f"""UNWIND $edges AS edge MATCH (a) WHERE id(a) = edge[0] MATCH (b) WHERE id(b) = edge[1]
            CREATE (a)-[:{type}]->(b)""",
        {"edges": [[ids[a], ids[b]] for a, b in edges]},
    )


def value(database, query, **parameters):
    return database.query(query, parameters)[0][0]


def operators(plan):
    """The names of all operators in the plan of a query."""
    below = (name for child in plan.get("children", []) for name in operators(child))
    return [plan["operatorType"].partition("@")[0], *below]


def by_name(database, key):
    """The property `key` of each named node."""
    return dict(database.query("MATCH (n) WHERE n.name IS NOT NULL RETURN n.name, n[$key]", {"key": key}))


def records(database, prefix="vcc"):
    """The run records, oldest first."""
    query = "MATCH (r:VccRun {prefix: $prefix}) RETURN properties(r) ORDER BY r.number"
    return [row[0] for row in database.query(query, {"prefix": prefix})]


def everything(database):
    """The nodes as (labels, properties) and the relationships as (start, type, end, properties), by id."""
    nodes = database.query("MATCH (n:!VccRun) RETURN id(n), labels(n), properties(n)")
    relationships = database.query("MATCH (a)-[r]->(b) RETURN id(r), id(a), type(r), id(b), properties(r)")
    return {row[0]: tuple(row)[1:] for row in nodes}, {row[0]: tuple(row)[1:] for row in relationships}


def own(properties, prefix, names):
    """The prefix's properties, without the prefix."""
    matches = ((re.fullmatch(f"{prefix}_{names}", key), held) for key, held in properties.items())
    return {match[1]: held for match, held in matches if match}


def users_data(database, prefix="vcc"):
    """`everything` that a run of this prefix must leave as it is."""

    def without(entities, names):
        return {
            number: (*rest, {k: v for k, v in properties.items() if not re.fullmatch(f"{prefix}_{names}", k)})
            for number, (*rest, properties) in entities.items()
        }

    nodes, relationships = everything(database)
    return without(nodes, NODE_NAMES), without(relationships, RELATIONSHIP_NAMES)


def groups(id_lists):
    """The positions that hold each id, in the form of `brute_force`."""
    holders = defaultdict(list)
    for position, ids in enumerate(id_lists):
        for held in ids:
            assert type(held) is int
            holders[held].append(position)
    return sorted(holders.values())


def assert_right(
    database, *, labels=(), types=(), partition_by=None, k=(2,), certificates=("strong",), prefix="vcc"
):
    """Every value of the prefix is as the definitions say, and there is none anywhere else."""
    nodes, relationships = everything(database)
    partition = {
        node: repr(properties.get(partition_by))
        for node, (held, properties) in nodes.items()
        if (not labels or set(held) & set(labels)) and (not partition_by or partition_by in properties)
    }
    vertex = {node: number for number, node in enumerate(partition)}
    edges, flags = [], []
    for start, kind, end, properties in relationships.values():
        found = own(properties, prefix, RELATIONSHIP_NAMES)
        if start in vertex and partition[start] == partition.get(end) and (not types or kind in types):
            edges.append((vertex[start], vertex[end]))
            flags.append(found)
        else:
            assert found == {}
    values = {node: own(properties, prefix, NODE_NAMES) for node, (_, properties) in nodes.items()}
    assert all(values[node] == {} for node in nodes.keys() - vertex.keys())
    _assert_nodes_right(len(vertex), edges, [values[node] for node in vertex], k)
    _assert_flags_right(len(vertex), edges, flags, certificates)


def _assert_nodes_right(n, edges, values, ks):
    assert groups([held.pop("scc")] for held in values) == brute_force.sccs(n, edges)
    for k in ks:
        lists = [held.pop(f"components_{k}") for held in values]
        assert all(type(ids) is list and ids == sorted(set(ids)) for ids in lists)
        assert groups(lists) == brute_force.vccs(n, edges, k)
    expected = [
        {"articulation": True, "pieces": pieces, "cut_off": cut_off} if pieces else {"articulation": False}
        for pieces, cut_off in zip(*brute_force.impact(n, edges), strict=True)
    ]
    assert [_typed(held) for held in values] == [_typed(held) for held in expected]


def _typed(properties):
    return {key: (type(held), held) for key, held in properties.items()}


def _assert_flags_right(n, edges, flags, certificates):
    def flagged(name):
        return [position for position, held in enumerate(flags) if name in held]

    allowed = {"bridge", *(f"certificate_{kind}" for kind in certificates)}
    bridges = flagged("bridge")
    impact = ([flags[edge].pop(name) for edge in bridges] for name in ("pieces", "cut_off"))
    assert (bridges, *impact) == brute_force.bridge_impact(n, edges)
    assert all(name in allowed and flag is True for held in flags for name, flag in held.items())
    assert flagged("bridge") == brute_force.bridges(n, edges)
    for kind in certificates:
        assert brute_force.is_certificate(n, edges, flagged(f"certificate_{kind}"), kind)
