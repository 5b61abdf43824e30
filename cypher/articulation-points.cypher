// The nodes that are single points of failure, worst first.
// Without such a node, the nodes that could all reach each other fall into `pieces` groups,
// and `cut_off` of them are outside the largest.
//
// The most rows, or null for all.  :param limit => null
MATCH (node /*labels*/)
WHERE node.vcc_articulation = true
RETURN coalesce(node.name, elementId(node)) AS name, node.vcc_cut_off AS cut_off, node.vcc_pieces AS pieces
ORDER BY cut_off DESC, pieces DESC, name
LIMIT coalesce($limit, 2147483647)
