"""Exact arithmetic on FLINT: scalars, truncated Laurent series, matrices of them, and multisets.

Only `symbolic` and `taylor` touch SymPy, and only when a value needs it.
"""
