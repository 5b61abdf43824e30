// The nodes that belong to no group that survives any k - 1 failures.
// `scc` is the id of the group of nodes that it can reach and be reached from while nothing fails.
//
// A k that the run computed.  :param k => 2
MATCH (node /*labels*/)
WHERE node['vcc_components_' + toString($k)] = []
RETURN coalesce(node.name, elementId(node)) AS name, node.vcc_scc AS scc
ORDER BY name
