"""The program's entry: `vcc-graphdb`, or `python -m vcc_graphdb`."""

import gc
import sys

# Starting makes many objects and little garbage. At the default of 700, collecting slows it by a fifth.
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def start() -> int:
    """Run the command line as a process of its own, and return the exit status."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    from vcc_graphdb.cli import main

    status = main()
    gc.freeze()  # Spares the interpreter a last search for garbage.
    return status


if __name__ == "__main__":
    sys.exit(start())
