"""The models behind one protocol, and the solvers that work on any of them."""
