"""Checks what some joint failures are claimed to stop, by the definition, as far as `Effort` goes."""

import numpy as np

from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.outage.question import JointFailures, ResolvedQuestion
from vcc_graphdb.support.arrays import Ints
from vcc_graphdb.verifiers.effort import Effort
from vcc_graphdb.verifiers.outage_definition import Lists, System, Trials
from vcc_graphdb.verifiers.verdict import Fault, Verdict


def check_risks(
    graph: Digraph,
    question: ResolvedQuestion,
    failures: JointFailures,
    owners: Ints,
    stopped: Ints,
    effort: Effort | None = None,
) -> Verdict:
    """The claim is that failure `owners[i]` stops `stopped[i]` without its being a member, and no others."""
    effort = effort or Effort.for_edges(len(graph.arcs.edges))
    system, count = System(graph, question), failures.count
    works, _ = system.working()
    trials = Trials(system, works)
    vertices = Lists(count, failures.vertex_owners, failures.vertices)
    edges, claims = Lists(count, failures.edge_owners, failures.edges), Lists(count, owners, stopped)
    wrong, checked = set(stopped[~works[stopped]].tolist()), 0
    for failure in np.random.default_rng(0).permutation(count).tolist():
        if effort.exhausted:
            break
        failed = {vertex for vertex in vertices[failure] if works[vertex]}
        wrong |= (trials.spread(failed, edges[failure]) - failed) ^ set(claims[failure])
        trials.charge(effort)
        checked += 1
    fault = Fault("These are wrong about the risks that they hang on.", vertices=tuple(sorted(wrong)))
    sample = f"What risks stop was checked for a sample of {checked:,} of {count:,} risks."
    return Verdict((fault,) if wrong else (), (sample,) if checked < count else ())
