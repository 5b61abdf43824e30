from itertools import combinations, pairwise

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from vcc_graphdb.database.writing.batches import in_batches
from vcc_graphdb.stored.contents import Entities, Values

IDS = st.integers(0, 12) | st.integers(0, 2**62)


def relationships(starts, ends):
    ids = np.random.default_rng(0).permutation(len(starts))
    return Entities("relationship", ids, (np.array(starts, np.int64), np.array(ends, np.int64)), Values())


@settings(deadline=None)
@given(st.lists(st.tuples(IDS, IDS), min_size=1, max_size=200), st.integers(1, 5), st.integers(2, 16))
def test_each_row_is_in_one_batch_and_batches_with_no_lock_in_common_share_no_node(edges, size, writers):
    entities, asked = relationships(*zip(*edges, strict=True)), np.arange(0, len(edges), 2)
    rows, batches = in_batches(entities, asked, size, writers)
    members = {batch: rows[batch.start :][: batch.size] for batch in batches}
    assert sorted(np.concatenate(list(members.values()))) == list(asked)
    assert all(0 < len(some) <= size and (np.diff(entities.ids[some]) > 0).all() for some in members.values())
    nodes = {batch: {node for row in some for node in edges[row]} for batch, some in members.items()}
    for one, other in combinations(batches, 2):
        assert set(one.locks) & set(other.locks) or not nodes[one] & nodes[other]


def test_most_neighbours_can_be_written_at_once_even_if_all_ids_are_alike_in_their_low_bits():
    starts, ends = np.random.default_rng(1).integers(0, 5000, (2, 50_000)) * 1024
    _, batches = in_batches(relationships(starts, ends), np.arange(len(starts)), 100, writers=4)
    assert len(batches) < 1.2 * len(starts) / 100
    assert np.mean([set(one.locks).isdisjoint(next_.locks) for one, next_ in pairwise(batches)]) > 0.9


def test_one_writer_needs_no_further_batches():
    entities = relationships(range(25), range(1, 26))
    _, batches = in_batches(entities, np.arange(25), 10, writers=1)
    assert [batch.size for batch in batches] == [9, 9, 7]
