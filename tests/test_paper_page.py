"""docs/paper.md points at functions and tests that exist."""

import re


def test_every_name_exists(pytestconfig):
    root = pytestconfig.rootpath
    names = re.findall(r"`(\w+)\.(\w+)`", (root / "docs" / "paper.md").read_text(encoding="utf-8"))
    defined = {
        (path.stem, name)
        for folder in ("vcc_graphdb", "tests")
        for path in (root / folder).rglob("*.py")
        for name in [
            "py",
            *re.findall(r"^(?:def|class) (\w+)", path.read_text(encoding="utf-8"), re.MULTILINE),
        ]
    }
    assert len(names) > 40
    assert not set(names) - defined
