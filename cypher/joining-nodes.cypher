// The nodes that join components, by belonging to several.
//
// A k that the run computed.  :param k => 2
MATCH (node /*labels*/)
WITH node, node['vcc_components_' + toString($k)] AS components
WHERE size(components) > 1
RETURN coalesce(node.name, elementId(node)) AS name, components
ORDER BY size(components) DESC, name
