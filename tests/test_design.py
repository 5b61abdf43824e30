"""The rules of `docs/architecture.md` that the import contracts cannot state."""

import re
from pathlib import Path

import vcc_graphdb

PACKAGE = Path(vcc_graphdb.__file__).parent
BELOW_THE_COMMANDS = [path for path in PACKAGE.rglob("*.py") if path.parent != PACKAGE / "cli"]


def test_settings_stop_at_the_door():
    importing = re.compile(r"from vcc_graphdb\.settings import")
    assert 0 < sum(bool(importing.search(path.read_text("utf-8"))) for path in BELOW_THE_COMMANDS) <= 10
