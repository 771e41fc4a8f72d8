"""The `polyexpr` command."""

import signal
import sys

from polyexpr._native import run_command


def main() -> int:
    """Runs the command with the arguments of this process, and gives its exit status."""
    # Python's handler only sets a flag, which the command never looks at.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_command(sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
