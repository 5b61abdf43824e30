// The last run, and whether it finished.
// Until a run has finished, the stored values may be a mix of its own and those of the run before.
MATCH (run:VccRun {prefix: 'vcc'})
WITH run
ORDER BY run.number DESC
LIMIT 1
RETURN run.command AS command,
       run.state = 'finished' AS finished,
       CASE WHEN run.state = 'running' AND run.lease_expires_at < datetime() THEN 'abandoned'
            ELSE run.state END AS state,
       run.started_at AS started_at,
       run.finished_at AS finished_at,
       run.strong_articulation_points AS articulation_points,
       run.strong_bridges AS bridges,
       run.error AS error
