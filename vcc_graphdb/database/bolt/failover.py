"""Gives the driver the addresses of a host name in an order that gets past a silent one.

The driver has one deadline for a new connection, and an address that takes it and says nothing uses all of
that. So an attempt ends after a slow failure, and the next attempt begins with another address.
"""

import socket
import time
from collections.abc import Iterator

from neo4j import Address
from neo4j._addressing import ResolvedAddress  # It alone keeps the host name, which TLS has to check.


class Failover:
    """A resolver for the driver."""

    def __init__(self, seconds: float) -> None:
        self.has_untried = False
        """Whether the last attempt ran out of time before it came to an address that has never failed."""
        self._seconds = seconds
        self._failed_at: dict[Address, float] = {}

    def __call__(self, host: Address) -> Iterator[Address]:
        waiting = sorted(_addresses_of(host), key=lambda address: self._failed_at.get(address, 0))
        self.has_untried, began = False, time.monotonic()
        while waiting and time.monotonic() - began < self._seconds / 2:
            yield (address := waiting.pop(0))
            self._failed_at[address] = time.monotonic()  # Else the driver would not have asked for more.
        self.has_untried = any(address not in self._failed_at for address in waiting)


def _addresses_of(host: Address) -> list[Address]:
    try:
        found = socket.getaddrinfo(host.host, host.port, type=socket.SOCK_STREAM)
    except OSError:
        return [host]  # The driver will fail too, and knows which failures may pass.
    return [ResolvedAddress(address, host.host) for address in dict.fromkeys(entry[4] for entry in found)]
