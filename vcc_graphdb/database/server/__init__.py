"""A throwaway Neo4j on this machine, for the demo, the `server` command, tests and benchmarks."""
