"""The public graph functions: they check their input, call the kernels and name the answers."""
