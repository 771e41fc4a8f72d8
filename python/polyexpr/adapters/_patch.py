"""Replaces a package's functions, along with the copies that `from module import name` has made."""

import importlib
import sys
from collections.abc import Callable, Mapping
from typing import Any

Function = Callable[..., Any]


class Patch:
    """The replacements for some functions of `package`, by the modules that define them and then by their names."""

    def __init__(self, package: str, replacements: Mapping[str, Mapping[str, Function]]) -> None:
        self.package = package
        self.replacements = replacements
        self.swapped: list[tuple[Function, Function]] = []
        self.originals: dict[str, Function] = {}

    def apply(self) -> None:
        """Puts the replacements in. If a module or a function is not there, it raises and changes nothing."""
        if self.swapped:
            return
        found = [
            (name, getattr(importlib.import_module(module), name), replacement)
            for module, functions in self.replacements.items()
            for name, replacement in functions.items()
        ]
        self.originals = {name: original for name, original, _ in found}
        self.swapped = [(original, replacement) for _, original, replacement in found]
        self._rebind(self.swapped)

    def undo(self) -> None:
        """Puts the originals back, also in modules that were imported since."""
        self._rebind([(replacement, original) for original, replacement in self.swapped])
        self.swapped = []

    def _rebind(self, pairs: list[tuple[Function, Function]]) -> None:
        new_by_id = {id(old): new for old, new in pairs}
        for module_name, module in list(sys.modules.items()):
            if module_name.partition(".")[0] == self.package:
                for name, value in list(getattr(module, "__dict__", {}).items()):
                    if id(value) in new_by_id:
                        setattr(module, name, new_by_id[id(value)])
