"""`vcc-graphdb server`."""

import logging
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from vcc_graphdb.cli.options import with_settings
from vcc_graphdb.database.server.spec import ServerSpec
from vcc_graphdb.settings import Settings

log = logging.getLogger(__name__)


@with_settings("server")
def server(
    settings: Settings,
    port: Annotated[int, typer.Option(min=1, max=65535, metavar="PORT", help="The port for Bolt.")] = 7687,
    data_dir: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Keep the data here. Default: it goes with the server.")
    ] = None,
) -> None:
    """Keep a local Neo4j running until Ctrl-C.

    It listens on this machine only. If NEO4J_PASSWORD is set, the user neo4j needs that password.

    Example:
      vcc-graphdb server --data-dir ./graph-data
    """
    from vcc_graphdb.database.server.local import local_server

    spec = ServerSpec(port=port, data_dir=data_dir, password=settings.read_password())
    with local_server(spec, settings.server) as running:
        access = "any user and password" if spec.password is None else "the user neo4j and your password"
        with suppress(KeyboardInterrupt):
            print(f"Neo4j is ready at {spec.uri}, for {access}. Ctrl-C stops it.", flush=True)
            running.wait()
        log.info("Stopping Neo4j.")
