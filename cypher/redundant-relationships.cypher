// The relationships on cycles that the certificate can do without.
// All of them can go at once, and what the certificate preserves still holds. It knows nothing of --needs,
// so `vcc-graphdb query` leaves the needs out.
// One that is not `on_a_cycle` leads from one SCC to another. It may be the only way there, so it is not redundant.
// After a run with --mirrored, one whose opposite is kept is kept too.
// As it stands here, this gives no rows after a run that filtered relationships: `vcc-graphdb query` adds the filters.
//
// strong, components or coarsened.        :param kind => "strong"
// Whether to list those between SCCs too.  :param between_sccs => false
MATCH (run:VccRun {prefix: 'vcc', command: 'run', state: 'finished'})
WITH run
ORDER BY run.number DESC
LIMIT 1
WITH run.types AS types, run.partition_by AS partition, coalesce(run.mirrored, []) <> [] AS mirrored
WHERE $kind IN run.certificates
  AND /*filtered*/ none(filter IN coalesce(run.only + run.without, []) WHERE ltrim(filter) STARTS WITH '[' OR filter =~ '(?s).*-\\s*[>(].*') /**/
MATCH (first /*filters*/)-[relationship /*types*/]->(second /*filters*/)
WHERE relationship['vcc_certificate_' + $kind] IS NULL
  AND first.vcc_scc IS NOT NULL AND second.vcc_scc IS NOT NULL
  AND (first.vcc_scc = second.vcc_scc AND relationship.vcc_takes_down IS NULL
       OR first.vcc_scc <> second.vcc_scc AND /*$between_sccs*/ false /**/)
  AND NOT (/*need*/ false /**/)
  AND NOT (mirrored AND EXISTS {
        MATCH (second)-[twin]->(first)
        WHERE type(twin) = type(relationship)
          AND (twin['vcc_certificate_' + $kind] IS NOT NULL OR twin.vcc_takes_down IS NOT NULL) })
  AND (types = [] OR type(relationship) IN types)
  AND (partition IS NULL OR first[partition] = second[partition])
RETURN coalesce(first.name, elementId(first)) AS source,
       type(relationship) AS type,
       coalesce(second.name, elementId(second)) AS target,
       first.vcc_scc = second.vcc_scc AS on_a_cycle
ORDER BY source, target
