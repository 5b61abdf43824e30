"""Lets `python -m vcc_graphdb` stand for `vcc-graphdb`."""

import sys

from vcc_graphdb.cli import main

if __name__ == "__main__":
    sys.exit(main())
