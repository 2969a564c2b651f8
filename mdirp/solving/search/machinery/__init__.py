"""What the kernels are built with: typed records, their memory, and how Numba compiles them."""
