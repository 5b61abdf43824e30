"""The `(:VccRun)` nodes of a prefix, as read."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from neo4j.time import DateTime
from pydantic import BaseModel, ConfigDict, Json, ValidationError
from pydantic_core import to_json

from vcc_graphdb.database.bolt.transactions import Transactions
from vcc_graphdb.errors import InputError, VccError
from vcc_graphdb.orders import PATTERN_FLAGS, Orders, Question, Scope
from vcc_graphdb.patterns.grammar import name_as_pattern
from vcc_graphdb.stored.declarations import FORMAT_VERSION, RUN_LABEL
from vcc_graphdb.summary import Changes, Summary, Tally
from vcc_graphdb.support.choices import CertificateKind

State = Literal["running", "finished", "failed", "interrupted", "abandoned"]


class Fingerprint(BaseModel):
    """What a run left in one batch. If the next run finds just that, it has nothing to compute."""

    graph: str
    labels: str
    tally: Tally


class RunRecord(BaseModel):
    """One run, or one cleaning."""

    model_config = ConfigDict(frozen=True)

    format_version: int = 1
    run_id: str
    number: int
    command: str
    state: State
    holds_lease: bool
    started_at: datetime
    finished_at: datetime | None = None
    lease_expires_at: datetime
    error: str | None = None

    labels: tuple[str, ...] = ()
    types: tuple[str, ...] = ()
    partition_by: str | None = None
    key: str | tuple[str, ...] | None = None
    ks: tuple[int, ...] = ()
    certificates: tuple[CertificateKind, ...] = ()
    only: tuple[str, ...] = ()
    without: tuple[str, ...] = ()
    reverse: tuple[str, ...] = ()
    two_way: tuple[str, ...] = ()
    origins: tuple[str, ...] = ()
    destinations: tuple[str, ...] = ()
    needs: tuple[str, ...] = ()
    count: tuple[str, ...] = ()
    weight: str | None = None
    mirrored: tuple[str, ...] = ()
    needs_any: tuple[str, ...] = ()
    needs_most: tuple[str, ...] = ()
    at_least: str | None = None
    pool_by: str | None = None
    no_assemblies: bool = False
    fails_together: tuple[str, ...] = ()

    next_id: int | None = None
    """No id from here up has been stored. None until the run has written something, or has finished."""
    claimed: tuple[str, ...] = ()
    """The properties newer than format 1 that this run or an earlier one has written."""
    left_out: tuple[str, ...] = ()
    """The answers that it went without, because a name of theirs was in use."""
    nodes_written: int = 0
    relationships_written: int = 0
    news: dict[str, int] = {}
    """How many new single points of failure it has stored, by the names that `Changes` has for them."""
    changed_names: Json[dict[str, list[str]]] = {}
    fingerprints: Json[dict[str, Fingerprint]] = {}
    """By the digest of each batch's nodes."""
    summary: Json[Summary] | None = None

    @property
    def orders(self) -> Orders:
        """Its scope and what it was asked. Anyone may have edited the patterns, so they are parsed anew."""
        try:
            return Orders(
                scope=Scope.of(self), question=Question.of(self), ks=self.ks, certificates=self.certificates
            )
        except InputError as error:
            raise InputError(
                f"The {RUN_LABEL} node with the run_id {self.run_id!r} holds a pattern that no run wrote. "
                f"Mend or delete that node. {error}"
            ) from None

    def under(self, keys: tuple[str, ...]) -> "RunRecord":
        """The same, with bare names that still mean the nodes that they meant under these other keys."""
        own = self.scope.keys
        named = {name: flag for name, flag in PATTERN_FLAGS.items() if flag.bare == "key" and keys != own}
        texts = {
            name: tuple(
                one.text if one.name is None else name_as_pattern(one.name, own)
                for one in flag.parse(getattr(self, name))
            )
            for name, flag in named.items()
        }
        return self.model_copy(update=texts)

    @property
    def scope(self) -> Scope:
        return self.orders.scope

    @property
    def outcome(self) -> State:
        """The state, allowing for a holder that died and has not been noticed by another run yet."""
        return "abandoned" if self.state == "running" and not self.holds_lease else self.state


@dataclass(frozen=True)
class History:
    """The records of one prefix, newest first."""

    records: list[RunRecord]

    @property
    def last_finished(self) -> RunRecord | None:
        return next((record for record in self.records if record.summary), None)

    @property
    def last_owner(self) -> RunRecord | None:
        """The last run that may have written labels. Without one, the property names are not ours yet."""
        return next((record for record in self.records if record.next_id is not None), None)

    @property
    def last_owner_run(self) -> RunRecord | None:
        """The same, but never a cleaning. The stored values answer what this one was asked."""
        return History([record for record in self.records if record.command == "run"]).last_owner

    @property
    def next_id(self) -> int:
        """The lowest id that no run has issued."""
        return max((record.next_id or 1 for record in self.records), default=1)

    @property
    def claimed(self) -> set[str]:
        return {name for record in self.records for name in record.claimed}

    @property
    def scopes(self) -> set[Scope]:
        """Their labels and types alone."""
        return {Scope(record.labels, record.types) for record in self.records if record.command == "run"}


def result_to_record(summary: Summary, fingerprints: dict[str, Fingerprint]) -> dict[str, Any]:
    """The summary whole, and its figures as plain properties that Cypher can use."""
    figures: dict[str, Any] = {name: value for name, value in summary if type(value) is int}
    figures |= {f"components_{k}": count for k, count in summary.components.items()}
    for kind, size in summary.certificates.items():
        figures |= {f"certificate_{kind}_{name}": value for name, value in size.model_dump().items()}
    figures |= {name: value for name, value in summary.outages or () if type(value) is int}
    figures |= {name: change.count for name, change in summary.changes or Changes()}
    return figures | {
        "seconds": summary.seconds["total"],
        "summary": summary.model_dump_json(),
        "fingerprints": to_json(fingerprints).decode(),
    }


def read_history(transactions: Transactions, prefix: str) -> History:
    """The records of a prefix. It takes no lock, so a frozen holder cannot hold it up."""
    query = f"""
        MATCH (run:{RUN_LABEL} {{prefix: $prefix}})
        OPTIONAL MATCH (writer:{RUN_LABEL} {{writes: $prefix, run_id: run.run_id}})
        WITH run, sum(writer.nodes_written) AS nodes, sum(writer.relationships_written) AS relationships
        WITH run, run.state = 'running' AND run.lease_expires_at > datetime.realtime() AS holds_lease,
            coalesce(run.nodes_written, 0) + nodes AS nodes_written,
            coalesce(run.relationships_written, 0) + relationships AS relationships_written
        RETURN run {{.*, holds_lease, nodes_written, relationships_written,
            footprint_nodes: null, footprint_relationships: null, watched: null}}"""
    records = [_parse(row[0], prefix) for row in transactions.rows(query, {"prefix": prefix})]
    return History(sorted(records, key=lambda record: (record.number, record.started_at), reverse=True))


def _parse(properties: dict[str, Any], prefix: str) -> RunRecord:
    version = properties.get("format_version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise VccError(
            f"The prefix {prefix} is stored in format {version}, which is newer than this program's format "
            f"{FORMAT_VERSION}. Upgrade vcc-graphdb, or choose another --prefix."
        )
    fields = {
        name: value.to_native() if isinstance(value, DateTime) else value
        for name, value in properties.items()
    }
    news = {name: fields[name] for name in Changes.model_fields if name.startswith("new_") and name in fields}
    try:
        return RunRecord.model_validate(fields | {"news": news})
    except ValidationError as error:
        raise VccError(
            f"A {RUN_LABEL} node of the prefix {prefix} (run_id {properties.get('run_id')!r}) has a "
            f"missing or damaged {error.errors()[0]['loc'][0]}. Delete that node, or choose another --prefix."
        ) from None
