"""The originals pass the source with every call, so an adapter finds its program by the source alone."""

import polyexpr

_MOST_PROGRAMS = 1024
_LONGEST_SOURCE = 4096


class Programs(dict[str, polyexpr.Program]):
    """Compiles a source when it is first looked up. A hit is one dict lookup, quicker than the engine's cache."""

    def __init__(self, dialect: str) -> None:
        super().__init__()
        self.dialect = dialect

    def __missing__(self, source: str) -> polyexpr.Program:
        program = polyexpr.compile(source, self.dialect, upstream=True, attributes="public")
        if len(self) >= _MOST_PROGRAMS:
            self.clear()
        if len(source) <= _LONGEST_SOURCE:
            self[source] = program
        return program
