// The relationships that are single points of failure.
// The source of each has no other way to reach its target, while the target can reach the source.
MATCH (first)-[relationship /*types*/]->(second)
WHERE relationship.vcc_bridge = true
RETURN coalesce(first.name, elementId(first)) AS source,
       type(relationship) AS type,
       coalesce(second.name, elementId(second)) AS target
ORDER BY source, target
