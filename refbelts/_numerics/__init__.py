"""Exact inputs, ball arithmetic, the precision loop, roots and special functions."""
