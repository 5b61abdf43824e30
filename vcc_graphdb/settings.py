"""All that can be set, checked before any work begins."""

import json
import re
from collections.abc import Collection, Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Any, Literal, Self
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

from cronsim import CronSim, CronSimError
from pydantic import (
    AfterValidator,
    BeforeValidator,
    ByteSize,
    Field,
    PrivateAttr,
    SecretStr,
    ValidationError,
    field_validator,
    model_validator,
)
from pydantic_core import ErrorDetails
from pydantic_settings import BaseSettings, PydanticBaseSettingsSource, SettingsConfigDict

from vcc_graphdb.errors import InputError
from vcc_graphdb.orders import ASKED, PATTERN_FLAGS, Address, Orders, Pace, Question, Scope, keys_in
from vcc_graphdb.support.choices import METHODS_FOR_ANY_K, CertificateKind, Method
from vcc_graphdb.support.flags import flag_of
from vcc_graphdb.support.settings_sources import (
    NEO4J_FIELDS,
    WHOLE_VALUES,
    Layer,
    LayeredSource,
    outside_layers,
    suggestion,
    variable_of,
)
from vcc_graphdb.support.text import decode

CONNECTION_FIELDS = frozenset({*NEO4J_FIELDS, "ca_file", "env_file"})
"""The fields that say how one machine reaches the database."""

REMEMBERED = {name: name for name in ASKED} | {"k": "ks", "certificates": "certificates"}
"""The settings that a run's record keeps, and their names there."""

_SCHEMES = ("bolt", "bolt+s", "bolt+ssc", "neo4j", "neo4j+s", "neo4j+ssc")
_OF_OUTAGES = {
    "weight": "how to count what an outage takes down",
    "count": "how to count what an outage takes down",
    "fails_together": "which outages to examine",
    "no_assemblies": "where routes start",
}
_NEVER_SHOWN = ("password", "uri")


def _storable(name: str) -> str:
    if not name or re.search("[\0\ud800-\udfff]", name):
        raise ValueError("Give a name that is not empty and is valid text without a null character")
    return name


def _not_boolean(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("Give a number")
    return value


Name = Annotated[str, AfterValidator(_storable)]
Count = Annotated[int, BeforeValidator(_not_boolean), Field(gt=0)]
Amount = Annotated[float, BeforeValidator(_not_boolean), Field(gt=0, le=1e9, allow_inf_nan=False)]
PatternTexts = Annotated[tuple[str, ...], WHOLE_VALUES]
FilePath = Annotated[Path, AfterValidator(Path.expanduser)]


class Settings(BaseSettings):
    """What to analyse, how, and in which database.

    Arguments come first, then the environment, then `.env` (or `env_file`), then `vcc-graphdb.toml`.
    A bad value raises `InputError`.
    """

    model_config = SettingsConfigDict(frozen=True, extra="forbid", hide_input_in_errors=True)

    uri: str = "bolt://localhost:7687"
    username: str = "neo4j"
    password: SecretStr | None = None
    password_file: FilePath | None = None
    database: Name | None = None
    ca_file: FilePath | None = None
    env_file: FilePath | None = None
    connect_timeout: Amount = 10

    labels: tuple[Name, ...] = ()
    types: tuple[Name, ...] = ()
    key: Name | tuple[Name, ...] | None = None
    partition_by: Name | None = None
    prefix: str = "vcc"

    only: PatternTexts = ()
    without: PatternTexts = ()
    reverse: PatternTexts = ()
    two_way: PatternTexts = ()
    mirrored: PatternTexts = ()

    origins: PatternTexts = ()
    destinations: PatternTexts = ()
    needs: PatternTexts = ()
    needs_any: PatternTexts = ()
    needs_most: PatternTexts = ()
    at_least: Name | None = None
    pool_by: Name | None = None
    no_assemblies: bool = False
    weight: Name | None = None
    count: PatternTexts = ()
    fails_together: tuple[Name, ...] = ()

    k: tuple[Annotated[int, Field(ge=2, lt=2**30)], ...] = (2,)
    certificates: tuple[CertificateKind, ...] = ("strong",)
    method: Method = "auto"
    threads: Count | None = None
    max_memory: Annotated[ByteSize, Field(gt=0)] | None = None
    dask: str | None = None

    again: bool = False
    dry_run: bool = False
    create_indexes: bool = False
    full_sweep: bool = False
    fail_on_new: bool = False
    fail_on: tuple[Literal["new", "stopped", "started"], ...] = ()
    batch_size: Count = 10_000
    write_rate: Amount | None = None
    lease_seconds: Amount = 60
    transaction_timeout: Amount = 15

    schedule: str | None = None
    timezone: str = "UTC"
    metrics_file: FilePath | None = None
    log_format: Literal["plain", "json"] = "plain"
    server: Literal["auto", "docker", "jars"] = "auto"

    _arguments: frozenset[str] = PrivateAttr(frozenset())
    _inherited: frozenset[str] = PrivateAttr(frozenset())
    _replaced: dict[str, Any] = PrivateAttr({})

    def __init__(self, **values: Any) -> None:
        for name in values.keys() - type(self).model_fields.keys():
            raise InputError(f"{name} is not a setting. {suggestion(name, type(self).model_fields)}")
        try:
            super().__init__(**values)
        except ValidationError as error:
            raise InputError(_explain(error.errors()[0], self._layers(values))) from None
        for field, flag in PATTERN_FLAGS.items():
            flag.parse(getattr(self, field))
        self._arguments = frozenset(values)
        if not self.again:
            self.check_question()

    def completed(self, values: Mapping[str, Any]) -> Self:
        """With the last run's values for what is left open. With `again`, only arguments go before them."""
        given = self._arguments if self.again else self.model_fields_set
        if given & {"origins", "destinations"}:  # Two forms of one setting.
            given = given | {"origins", "destinations"}
        whole = self.model_copy(update={name: value for name, value in values.items() if name not in given})
        whole._inherited = frozenset(values.keys() - given)
        whole._replaced = {
            name: last
            for name, last in values.items()
            if name in ASKED and not _holds(getattr(whole, name), last)
        }
        whole._replaced.pop("key", None)
        return whole

    def replaced(self, values: Mapping[str, Any], given: Collection[str] = ()) -> Self:
        """With these values, which must make a whole question. The user has `given` some anew."""
        whole = self.model_copy(update=values)
        whole._replaced = {name: last for name, last in self._replaced.items() if name not in values}
        has_needs = self.needs or self.needs_any or self.needs_most
        if has_needs and "origins" in self._inherited and not _holds(whole.origins, self.origins):
            whole._replaced["origins"] = self.origins  # What is needed may have had its route from those.
        whole._inherited = self._inherited - {*given}
        Settings.check_question(whole)
        return whole

    def check_question(self) -> None:
        """Refuse flags for outages that make no question."""
        if self.origins and self.destinations:
            raise InputError(
                "A run takes --from or --to, not both. Ask the other under another --prefix, "
                "or use `cut` for what lies between two sets of nodes."
            )
        pooled = self.needs_any or self.needs_most
        for name in ("at_least", "pool_by"):
            if getattr(self, name) and not pooled:
                raise InputError(
                    f"{flag_of(name)} is about pools. Say what they are with --needs-any or --needs-most."
                )
        for name, purpose in _OF_OUTAGES.items():
            if getattr(self, name) and not (self.origins or self.destinations or self.needs or pooled):
                raise InputError(
                    f"{flag_of(name)} says {purpose}. "
                    "Say what works and what does not with --from, --to or --needs."
                )

    @classmethod
    def _layers(cls, arguments: dict[str, Any]) -> list[Layer]:
        return [Layer("", arguments), *outside_layers(cls.model_fields, arguments.get("env_file"))]

    @classmethod
    def settings_customise_sources(
        cls,
        settings_cls: type[BaseSettings],
        init_settings: PydanticBaseSettingsSource,
        env_settings: PydanticBaseSettingsSource,
        dotenv_settings: PydanticBaseSettingsSource,
        file_secret_settings: PydanticBaseSettingsSource,
    ) -> tuple[PydanticBaseSettingsSource, ...]:
        return (LayeredSource(settings_cls, cls._layers(init_settings())),)

    @property
    def place(self) -> dict[str, Any]:
        """The arguments that say where answers are stored, for a command that is to go there too."""
        names = ("prefix", "uri", "username", "database", "ca_file", "env_file")
        return {name: getattr(self, name) for name in names if name in self._arguments}

    @property
    def key_property(self) -> str:
        """The first property that names a node to people."""
        return Scope(key=keys_in(self.key)).keys[0]

    def address(self) -> Address:
        """Where to connect, with the password as it is now."""
        timeouts = self.connect_timeout, self.transaction_timeout
        return Address(self.uri, self.username, self.read_password(), self.database, self.ca_file, *timeouts)

    def orders(self) -> Orders:
        """What is in scope, what is asked, and how hard to push."""
        return Orders(
            self.prefix,
            Scope.of(self),
            Question.of(self),
            self.k,
            self.certificates,
            self.method,
            self.threads,
            Pace(
                self.batch_size,
                self.write_rate,
                self.lease_seconds,
                self.max_memory,
                self.full_sweep,
            ),
            self._inherited,
            self._replaced,
        )

    def read_password(self) -> str | None:
        """The password in the clear. Its file is read anew each time, so a schedule survives a rotation."""
        if self.password_file is None:
            return self.password.get_secret_value() if self.password else None
        try:
            data = self.password_file.read_bytes()
        except OSError as error:
            raise InputError(
                f"Cannot read {self.password_file}: {error.strerror}. Check NEO4J_PASSWORD_FILE."
            ) from None
        if password := decode(data, str(self.password_file)).text.rstrip("\r\n"):
            return password
        raise InputError(f"{self.password_file} is empty. Write the password into it.")

    @field_validator(
        "labels", "types", "k", "certificates", "fails_together", "fail_on", *PATTERN_FLAGS, mode="before"
    )
    @classmethod
    def _one_is_a_list(cls, value: object) -> object:
        return [value] if isinstance(value, str | int) else value

    @field_validator("certificates", mode="before")
    @classmethod
    def _none_is_no_certificate(cls, value: object) -> object:
        kinds = list(value) if isinstance(value, list | tuple) else [value]
        if "none" not in kinds:
            return value
        if any(kind != "none" for kind in kinds):
            raise ValueError("Give either none or the certificates that you want")
        return ()

    @field_validator("labels", "types", "k", "certificates", "fails_together", "fail_on", *PATTERN_FLAGS)
    @classmethod
    def _in_order_without_repeats(cls, values: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(sorted(set(values)))

    @field_validator("key", mode="before")
    @classmethod
    def _one_key_is_no_list(cls, value: object) -> object:
        if isinstance(value, str) and value.startswith('["'):
            value = json.loads(value)
        if isinstance(value, list | tuple) and len(value) < 2:
            return value[0] if value else None
        return value

    @field_validator("uri")
    @classmethod
    def _bolt_address(cls, uri: str) -> str:
        uri = uri.strip()
        if "@" in uri:
            raise ValueError("Take the credentials out of it, and set NEO4J_USERNAME and NEO4J_PASSWORD")
        try:
            parts = urlsplit(uri)
            valid = parts.scheme in _SCHEMES and parts.hostname and parts.port != 0
        except ValueError:
            valid = False
        if not valid:
            raise ValueError(f"Write it like bolt://localhost:7687, with one of: {', '.join(_SCHEMES)}")
        if parts.path.strip("/"):
            raise ValueError("End it after the port, and name the database in NEO4J_DATABASE")
        return uri

    @field_validator("prefix")
    @classmethod
    def _plain_word(cls, prefix: str) -> str:
        if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,63}", prefix):
            raise ValueError("Use up to 64 letters, digits and underscores, beginning with a letter")
        return prefix

    @field_validator("schedule")
    @classmethod
    def _cron_expression(cls, schedule: str | None) -> str | None:
        try:
            if schedule is not None:
                next(CronSim(schedule, datetime.now(UTC)))
        except (CronSimError, StopIteration) as error:
            raise ValueError(
                f"{str(error) or 'That time never comes'}. "
                "Give minute, hour, day, month and weekday, like '30 2 * * *'"
            ) from None
        return schedule

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, timezone: str) -> str:
        try:
            ZoneInfo(timezone)
        except (KeyError, ValueError, OSError):
            raise ValueError("Use an IANA name, like Europe/Rome or UTC") from None
        return timezone

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.password and self.password_file:
            raise ValueError("Both NEO4J_PASSWORD and NEO4J_PASSWORD_FILE are set. Keep one of them")
        if self.method not in METHODS_FOR_ANY_K and any(k > 2 for k in self.k):
            raise ValueError(f"The method {self.method} serves only k = 2. Use auto or vertex-cut")
        if self.dask and not (self.partition_by or self.again):
            raise ValueError("--dask hands partitions to workers. Say what they are with --partition-by")
        return self


class PartialSettings(Settings):
    """Settings that the last run is yet to complete, so that they may hold half a question."""

    def check_question(self) -> None:
        """That has to wait."""


class ExplicitSettings(Settings):
    """Settings from arguments alone, for work on a server of our own that no variable may redirect."""

    @classmethod
    def _layers(cls, arguments: dict[str, Any]) -> list[Layer]:
        return [Layer("", arguments)]


def _holds(now: object, last: object) -> bool:
    """Whether a setting still says all that it said."""
    return (
        not last
        or now == last
        or (isinstance(now, tuple) and isinstance(last, tuple) and set(last) <= set(now))
    )


def _explain(error: ErrorDetails, layers: list[Layer]) -> str:
    cure = error["msg"].removeprefix("Value error, ").replace("Input should", "It must", 1)
    if not error["loc"]:
        return f"{cure}."
    field = str(error["loc"][0])
    place = next(layer.place for layer in layers if field in layer.values)
    name = field if not place or place.endswith(".toml") else variable_of(field)
    subject = f"{name} in {place}" if place else f"The setting {name}"
    verdict = "is not valid" if field in _NEVER_SHOWN else f"cannot be {error['input']!r}"
    if field == "certificates" and error["type"] == "literal_error":
        cure += ", or 'none' for no certificate"
    if field == "max_memory":
        cure = "Give a size, like 8GB or 500MB"
    return f"{subject} {verdict}. {cure}."
