// The shared risks that stop nodes beside their own members, worst first.
// It needs a run with --from, --to or --needs. That run must also have had --fails-together.
// `nodes` counts all that hang on the risk, whatever --count says, and `some` names the first of them.
//
// The most rows, or null for all.  :param limit => null
MATCH (node /*labels*/)
WHERE node.vcc_hangs_on_risks IS NOT NULL
UNWIND node.vcc_hangs_on_risks AS risk
WITH risk, coalesce(node.name, elementId(node)) AS name
ORDER BY name
RETURN risk, count(*) AS nodes, collect(name)[..5] AS some
ORDER BY nodes DESC, risk
LIMIT coalesce($limit, 2147483647)
