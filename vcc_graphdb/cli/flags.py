"""Lets a command take one object where the user gives several flags."""

import inspect
from collections.abc import Callable, Mapping
from copy import copy
from functools import wraps
from typing import Annotated, Any, get_args

import typer

Command = Callable[..., None]


def flag(name: str, kind: Any, metavar: str | None, text: str) -> Any:
    """The annotation of a flag whose value is None when it is not given."""
    return Annotated[kind | None, typer.Option(name, metavar=metavar, help=text, show_default=False)]


def defaulting_to(source: str, annotation: Any) -> Any:
    """The same flag, whose help names this source before any default of its own."""
    kind, option = get_args(annotation)
    option = copy(option)
    text, _, default = option.help.partition(" Default: ")
    option.help = f"{text} Default: {source}" + (f", else {default}" if default else ".")
    return Annotated[kind, option]


def from_flags(
    name: str, flags: Mapping[str, Any], build: Callable[[dict[str, Any]], object]
) -> Callable[[Command], Command]:
    """Replace a command's parameter `name` by `flags`, from whose values `build` makes its argument."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def with_flags(**arguments: Any) -> None:
            built = build({field: arguments.pop(field) for field in flags})
            command(**{name: built}, **arguments)

        keyword = inspect.Parameter.KEYWORD_ONLY
        own = inspect.signature(command, eval_str=True).parameters.values()
        parameters = [
            *(parameter.replace(kind=keyword) for parameter in own if parameter.name != name),
            *(inspect.Parameter(field, keyword, default=None, annotation=flags[field]) for field in flags),
        ]
        with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return with_flags

    return decorate
