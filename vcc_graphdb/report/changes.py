"""What came or went since a run, in words, for the summary and the report alike."""

CHANGES: dict[str, tuple[str, ...]] = {
    "new_nodes_that_take_down": ("new node that takes others down", "new nodes that take others down"),
    "new_links_that_take_down": ("new link that takes nodes down", "new links that take nodes down"),
    "new_articulation_points": ("new articulation point",),
    "new_bridges": ("new bridge",),
    "gone_nodes_that_take_down": ("node takes no other down any more", "nodes take no other down any more"),
    "gone_links_that_take_down": ("link takes no node down any more", "links take no node down any more"),
    "gone_articulation_points": ("former articulation point",),
    "gone_bridges": ("former bridge",),
}
"""Each kind of change in words, in the order in which they are told."""
