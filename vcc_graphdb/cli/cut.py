"""`vcc-graphdb cut`."""

from typing import Annotated

import typer

from vcc_graphdb.cli.file_options import with_file_options
from vcc_graphdb.cli.options import Json, with_settings
from vcc_graphdb.cli.replies import GRAPH, File, print_reply, subject_of
from vcc_graphdb.errors import InputError
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.orders import PATTERN_FLAGS, Orders, PatternFlag, Patterns
from vcc_graphdb.settings import Settings

_KEEP = {
    "nodes": PatternFlag("--keep", ("node",), "key"),
    "relationships": PatternFlag("--keep", ("relationship",), "type"),
}
"""By what is removed."""

_END = "a name, or like '(:Admin)'. Repeatable. Default: the last run's."


@with_file_options
@with_settings(*(name for name in GRAPH if name not in ("origins", "destinations")), as_the_last_run=True)
def cut(
    context: typer.Context,
    *,
    starts: Annotated[
        list[str] | None, typer.Option("--from", metavar="PATTERN", help=f"Where routes start: {_END}")
    ] = None,
    ends: Annotated[
        list[str] | None, typer.Option("--to", metavar="PATTERN", help=f"Where they must not get: {_END}")
    ] = None,
    remove: Annotated[
        str,
        typer.Option(
            "--remove",
            metavar="WHAT",
            help="Either nodes, which is the default and never takes the ends, or relationships.",
            show_default=False,
        ),
    ] = "nodes",
    cost: Annotated[
        str | None,
        typer.Option("--cost", metavar="PROPERTY", help="What it costs to remove one. Default: 1."),
    ] = None,
    keep: Annotated[
        list[str] | None,
        typer.Option(
            "--keep",
            metavar="PATTERN",
            help="These cannot be removed: nodes or relationships, as --remove says. Repeatable.",
        ),
    ] = None,
    file: File = None,
    as_json: Json = False,
    file_options: FileOptions,
    settings: Settings,
) -> None:
    """Find the least that must be removed so that no route is left.

    Without costs it also prints as many separate routes as the cut has members, which proves that none is
    smaller. It looks at the graph as it is now, and writes nothing. The scope and the key are those of the
    last run unless you give them. --weight and --count play no part.

    Example:
      vcc-graphdb cut --from '(:Guest)' --to '(:Group {name: "admins"})'
      vcc-graphdb cut --file roads.csv --from depot --to port --remove relationships --cost lanes
    """
    if remove not in _KEEP:
        raise InputError(f"--remove cannot be {remove!r}. Choose nodes or relationships.")
    kept = _KEEP[remove].parse(keep or ())
    starts, ends = starts or list(settings.origins), ends or list(settings.destinations)

    from vcc_graphdb.report.replies.cut import CutQuestion, CutReply

    def asked(orders: Orders) -> CutQuestion:
        origins, destinations = _end("origins", starts, orders), _end("destinations", ends, orders)
        return CutQuestion(origins, destinations, _KEEP[remove].entities[0], kept, cost)

    own = settings.model_copy(update={"weight": None, "count": ()})
    if starts and ends:  # Nothing is left to take from the last run, and together they are no run's question.
        own = own.model_copy(update={"origins": (), "destinations": ()})
    with subject_of(context, file, file_options, own, lambda orders: asked(orders).lookups) as subject:
        reply = CutReply(subject, asked(subject.orders))
    print_reply(reply, as_json=as_json)


def _end(setting: str, given: list[str], orders: Orders) -> Patterns:
    flag, question = PATTERN_FLAGS[setting], orders.question
    if given:
        return flag.parse(given)
    if question and question.origins and question.flag == flag.name:
        return question.origins
    raise InputError(f"A cut lies between --from and --to. Give {flag.name} a node's name or a pattern.")
