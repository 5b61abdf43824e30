"""Finds the examples in the README and the docs."""

import re
import shlex
from dataclasses import dataclass
from pathlib import Path

from typer.main import get_command

from vcc_graphdb.cli import application

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

_BLOCK = re.compile(r"^(<!-- not run:.*?-->\n)?```(\w*)\n((?s:.*?))^```$", re.MULTILINE)


@dataclass
class Block:
    language: str
    text: str
    runs: bool


def blocks(page):
    found = _BLOCK.findall(page.read_text(encoding="utf-8"))
    return [Block(language, text, runs=not mark) for mark, language, text in found]


def commands(block):
    """Each call of vcc-graphdb in a block, with the output that the page shows for it, if any."""
    text = block.text.replace("\\\n", " ")
    if block.language == "console":
        calls = [call.partition("\n")[::2] for call in re.split(r"^\$ ", text, flags=re.MULTILINE)]
    else:
        calls = [(line, "") for line in text.splitlines() if block.language in ("sh", "bash")]
    return [(line, output) for line, output in calls if line.startswith("vcc-graphdb")]


def arguments_of(line):
    words = shlex.split(line, comments=True)[1:]
    return next(
        (words[:index] for index, word in enumerate(words) if word in ("|", ">", "<", "&", "&&")), words
    )


def check_flags(line):
    """Raise unless the command and its flags exist."""
    name, *arguments = arguments_of(line)
    if not {name, *arguments} & {"--help", "--version"}:
        get_command(application([name])).commands[name].make_context(name, arguments)


def shows(expected, actual):
    """Whether the output is as a page shows it. White space is free, and `...` matches anything."""
    parts = (re.escape(" ".join(part.split())) for part in expected.split("..."))
    return re.fullmatch(".*".join(parts), " ".join(actual.split())) is not None
