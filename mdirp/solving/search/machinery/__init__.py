"""What the kernels of both engines are built with."""
