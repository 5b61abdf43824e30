// The groups that survive any k - 1 failures, largest first.
// Whichever k - 1 members of such a component fail, the others can still all reach each other.
//
// A k that the run computed.       :param k => 2
// The most rows, or null for all.  :param limit => null
MATCH (node /*labels*/)
UNWIND node['vcc_components_' + toString($k)] AS component
WITH component, coalesce(node.name, elementId(node)) AS name
ORDER BY name
RETURN component, count(*) AS size, collect(name)[..5] AS first_members
ORDER BY size DESC, component
LIMIT coalesce($limit, 2147483647)
