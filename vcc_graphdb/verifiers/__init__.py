"""Checks of claimed answers, on igraph and numpy alone: they share no code with the kernels."""
