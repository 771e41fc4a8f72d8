"""Adapters that make other packages evaluate their expressions with polyexpr.

Each has `install()` and `uninstall()`, and imports its package only in `install()`.
"""

from polyexpr.adapters import invariant, yamlgraph

__all__ = ["invariant", "yamlgraph"]
