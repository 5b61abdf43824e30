"""The algorithms of Jaberi's paper (arXiv 1401.6000) as printed, on igraph calls, with their line numbers."""
