"""A graph with its names, from Neo4j, a file or tables, for all that only looks."""
