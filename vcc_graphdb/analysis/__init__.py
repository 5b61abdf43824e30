"""One subgraph in, labels out."""
