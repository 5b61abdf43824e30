"""The queries in `cypher/`: their names, their parameters, and their text for any prefix and scope.

Each file is valid Cypher for the default prefix and key. Its first line says what it gives, and a comment
line that ends in `:param NAME => JSON` declares a parameter. A file names a node `x` by
`coalesce(x.name, elementId(x))`. Where it returns a whole entity for Browser to draw, it puts `/*name*/` or
`/*type*/` behind it. Behind a variable in a pattern, `/*labels*/`, `/*types*/` and `/*filters*/` narrow it to
the scope. `/*WORD*/ expression /**/` holds the best that Cypher can do without knowing the patterns.
"""

import json
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from vcc_graphdb.database.reading.scope import filters
from vcc_graphdb.errors import InputError
from vcc_graphdb.orders import Orders, Scope
from vcc_graphdb.patterns.cypher import condition
from vcc_graphdb.patterns.tree import Entity
from vcc_graphdb.support.quoting import any_of, quote
from vcc_graphdb.support.settings_sources import suggestion

Value = bool | int | str | None

_PARAMETER = re.compile(r"^// (.+?) +:param (\w+) => (.+)$", re.MULTILINE)
_ADAPTABLE = (
    r"\bvcc_|'vcc'|(?P<keyed>\w+)\.name\b|(?P<variable>\w+) /\*(?P<narrowed>labels|types|filters)\*/"
    r"|/\*(?P<word>filtered|origin|need|\$\w+)\*/ .+? /\*\*/"
)
_ENTITIES = (
    r"coalesce\((?P<named>\w+)\.name, elementId\((?P=named)\)\)"
    r"|(?P<node>\w+) /\*name\*/|(?P<relationship>\w+) /\*type\*/"
)


@dataclass(frozen=True)
class Parameter:
    """A parameter takes text or a truth if its example is one, and else a whole number."""

    name: str
    meaning: str
    example: Value

    @property
    def required(self) -> bool:
        return "(required)" in self.meaning

    def parse(self, text: str) -> Value:
        if isinstance(self.example, str):
            return text
        if isinstance(self.example, bool):
            if text.lower() in ("true", "false"):
                return text.lower() == "true"
            raise InputError(f"The parameter {self.name} cannot be {text!r}. Give true or false.")
        if re.fullmatch(r"[0-9]{1,18}", text):
            return int(text)
        raise InputError(f"The parameter {self.name} cannot be {text!r}. Give a whole number, from 0 up.")


@dataclass(frozen=True)
class Query:
    """One file of `cypher/`."""

    name: str
    text: str

    @property
    def purpose(self) -> str:
        return self.text.partition("\n")[0].removeprefix("// ")

    @property
    def needs_outages(self) -> bool:
        return "It needs a run with --from, --to or --needs." in self.text

    @property
    def depends_on_question(self) -> bool:
        return self.needs_outages or "/*need*/" in self.text

    @property
    def parameters(self) -> dict[str, Parameter]:
        found = _PARAMETER.findall(self.text)
        return {name: Parameter(name, meaning, json.loads(example)) for meaning, name, example in found}

    def values(self, assignments: Iterable[str]) -> dict[str, Value]:
        """The value of every parameter, given assignments like `k=3`."""
        parameters = self.parameters
        values = {name: parameter.example for name, parameter in parameters.items() if not parameter.required}
        for assignment in assignments:
            name, equals, text = assignment.partition("=")
            if not equals:
                raise InputError(f"--param {assignment!r} has no value. Write --param NAME=VALUE.")
            if name not in parameters:
                cure = suggestion(name, parameters) if parameters else "It takes none."
                raise InputError(f"The query {self.name} has no parameter {name!r}. {cure}")
            values[name] = parameters[name].parse(text)
        for name, parameter in parameters.items():
            if name not in values:
                raise InputError(f"The query {self.name} needs --param {name}=VALUE. {parameter.meaning}")
        return values

    def adapted(
        self, orders: Orders, name: Callable[[str], str] | None = None, examined: Scope | None = None
    ) -> str:
        """The text for the orders' prefix, key, scope and question. It needs the parameters of the patterns.

        Given the expression for a node's `name`, it returns names and types in place of keys and entities.
        Given the scope that the last run `examined`, its filters hold as well.
        """
        scope, question = orders.scope, orders.question
        replacements = {"vcc_": f"{orders.prefix}_", "'vcc'": f"'{orders.prefix}'"}
        words = {f"${parameter}": f"${parameter}" for parameter in self.parameters}
        words |= {"filtered": "true"} if examined or filters(scope, "relationship", "r") else {}
        if question:
            words["origin"] = condition(question.origins, "node", scope.keys)
            words["need"] = condition(question.all_needs, "relationship", scope.keys)

        def replacement(match: re.Match[str]) -> str:
            if match["narrowed"]:
                return _narrowed(scope, examined or scope, match["variable"], match["narrowed"]) or match[0]
            if match["keyed"]:
                keys = [f"{match['keyed']}.{quote(key)}" for key in scope.key] or [match[0]]
                return f"coalesce({', '.join(keys)})" if keys[1:] else keys[0]
            if name is None or match.lastgroup in (None, "word"):
                return words.get(match["word"]) or replacements.get(match[0], match[0])
            entity = match[match.lastgroup or 0]
            text = f"type({entity})" if match["relationship"] else name(entity)
            return text if match["named"] else f"{text} AS {entity}"

        # One pass, so that nothing inside a user's name is replaced in turn.
        return re.sub(f"{_ENTITIES}|{_ADAPTABLE}" if name else _ADAPTABLE, replacement, self.text)


def _narrowed(scope: Scope, examined: Scope, variable: str, by: str) -> str | None:
    """What stands inside the brackets of a node or a relationship. None if the scope has nothing to add."""
    entity: Entity = "relationship" if by == "types" else "node"
    labels = "" if by == "filters" else any_of(scope.scanned(entity))
    where = " AND ".join(
        dict.fromkeys(filters(scope, entity, variable) + filters(examined, entity, variable))
    )
    return f"{variable}{labels}{f' WHERE {where}' if where else ''}" if labels or where else None


def all_queries() -> dict[str, Query]:
    """Every query, by name. A wheel holds them inside the package, a checkout beside it."""
    package = Path(__file__).parents[2]
    folder = package / "cypher" if (package / "cypher").is_dir() else package.parent / "cypher"
    files = sorted(folder.glob("*.cypher"))
    return {file.stem: Query(file.stem, file.read_text(encoding="utf-8")) for file in files}


def find_query(name: str) -> Query:
    """The query with this name or file name."""
    queries = all_queries()
    if query := queries.get(name.removesuffix(".cypher").replace("_", "-")):
        return query
    raise InputError(f"There is no query {name!r}. {suggestion(name, queries)}")
