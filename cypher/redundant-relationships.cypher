// The relationships that the certificate can do without.
// All of them can go at once, and what the certificate preserves still holds. One that is not `on_a_cycle`
// leads from one SCC to another: no certificate needs it, but it may be the only way there.
//
// strong, components or coarsened.  :param kind => "strong"
MATCH (run:VccRun {prefix: 'vcc', command: 'run', state: 'finished'})
WITH run
ORDER BY run.number DESC
LIMIT 1
WITH run.types AS types, run.partition_by AS partition
WHERE $kind IN run.certificates
MATCH (first)-[relationship /*types*/]->(second)
WHERE relationship['vcc_certificate_' + $kind] IS NULL
  AND first.vcc_scc IS NOT NULL AND second.vcc_scc IS NOT NULL
  AND (types = [] OR type(relationship) IN types)
  AND (partition IS NULL OR first[partition] = second[partition])
RETURN coalesce(first.name, elementId(first)) AS source,
       type(relationship) AS type,
       coalesce(second.name, elementId(second)) AS target,
       first.vcc_scc = second.vcc_scc AS on_a_cycle
ORDER BY source, target
