"""Prints the records of a folder of JSON Lines for which a rule holds, as `polyexpr filter` does for one file.

    python filter_on_dask.py 'status == "open" && total > 100' orders/ [--scheduler ADDRESS]

Each worker needs polyexpr, and must see the folder under the same path. With no address it starts two workers here.
"""

import argparse
import codecs
import sys
from collections.abc import Iterator
from pathlib import Path

from distributed import Client

import polyexpr


def filter_file(path: Path, rule: polyexpr.Program) -> bytes:
    """Runs on a worker, which has compiled the rule again from its pickle. No record becomes Python objects."""
    kept = []
    with path.open("rb") as file:
        for number, line in enumerate(file, start=1):
            record = line.removeprefix(codecs.BOM_UTF8) if number == 1 else line
            try:
                if record.strip() and rule.test(record):
                    kept.append(record.removesuffix(b"\n") + b"\n")
            except polyexpr.Error as error:
                raise ValueError(f"{path}: line {number}: {error.message}") from error
    return b"".join(kept)


def filter_folder(client: Client, folder: Path, rule: polyexpr.Program) -> Iterator[bytes]:
    """The records that pass, file by file in the order of their names."""
    paths = sorted(path for path in folder.resolve().iterdir() if path.suffix == ".jsonl")
    # Not pure, since a file may have changed under its name.
    for future in client.map(filter_file, paths, rule=rule, pure=False):
        yield future.result()


def main() -> None:
    """Runs the example."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("source", help="the rule, in CEL")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--scheduler", metavar="ADDRESS")
    arguments = parser.parse_args()
    local = {} if arguments.scheduler else {"n_workers": 2, "host": "127.0.0.1", "dashboard_address": None}
    try:
        rule = polyexpr.compile(arguments.source, dialect="cel")
        with Client(arguments.scheduler, **local) as client:
            sys.stdout.buffer.writelines(filter_folder(client, arguments.folder, rule))
    except (polyexpr.Error, OSError, ValueError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
