"""Runs the examples of the README and the docs.

Each page starts in a folder with the sample as `services.csv`, and with the sample in the database after one
run. Blocks run in order:

- `sh`: each line that starts with `vcc-graphdb` must exit with 0.
- `console`: so must each `$ vcc-graphdb`, and print what follows it.
- `python`: executed, or a doctest if it has `>>>`.
- `cypher`: executed; only planned if it has parameters.

`<!-- not run: why -->` above a block limits the check to its flags or its Python syntax.
"""

import doctest
import shutil

import pytest

from tests import manual
from tests.integration.shop import load_sample
from vcc_graphdb import sample
from vcc_graphdb.job import run
from vcc_graphdb.settings import Settings

NEVER_RUN = {"demo", "server", "--schedule", "--dask", "--uri"}


@pytest.mark.parametrize("page", manual.PAGES, ids=lambda page: page.name)
def test_the_examples_of_a_page(page, database, cli):
    shutil.copy(sample.FILE, "services.csv")
    load_sample(database)
    run(Settings())
    namespace = {}
    for block in manual.blocks(page):
        for line, output in manual.commands(block):
            manual.check_flags(line)
            arguments = manual.arguments_of(line)
            if block.runs and NEVER_RUN.isdisjoint(word.partition("=")[0] for word in arguments):
                outcome = cli(*arguments)
                assert outcome.status == 0, f"{line}\n{outcome.err}"
                assert not output.strip() or manual.shows(output, outcome.out), f"{line}\n{outcome.out}"
        if block.language == "python":
            run_python(block, page, namespace)
        if block.language == "cypher" and block.runs:
            for statement in filter(str.strip, block.text.split(";\n")):
                with database.session() as session:
                    session.run(f"EXPLAIN {statement}" if "$" in statement else statement).consume()


def run_python(block, page, namespace):
    if ">>>" in block.text:
        examples = doctest.DocTestParser().get_doctest(block.text, namespace, page.name, str(page), 0)
        if block.runs:
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
            complaints = []
            assert runner.run(examples, out=complaints.append, clear_globs=False).failed == 0, "".join(
                complaints
            )
            namespace.update(examples.globs)
    else:
        code = compile(block.text, page.name, "exec")
        if block.runs:
            exec(code, namespace)
