// The members of one component.
//
// An id from the query `components` (required).  :param component => 1
// The component's k.                             :param k => 2
MATCH (node /*labels*/)
WHERE $component IN node['vcc_components_' + toString($k)]
RETURN coalesce(node.name, elementId(node)) AS name, node.vcc_articulation AS articulation
ORDER BY name
