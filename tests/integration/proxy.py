"""A TCP proxy on loopback that counts what the server sends, and cuts or stalls connections on demand."""

import socket
import threading
from contextlib import suppress

LOOPBACK = "127.0.0.1"


class Proxy:
    def __init__(self, server_port, rewrite=bytes):
        self.received = 0
        self.cut_at = None
        """All connections are cut, once, when `received` would pass this."""
        self.cuts = 0
        self.stalled = False
        """Once set, nothing more is passed on, and nothing is closed."""
        self._rewrite = rewrite
        self._server_port = server_port
        self._listener = socket.create_server((LOOPBACK, 0))
        self._sockets = []
        self.port = self._listener.getsockname()[1]
        self.uri = f"bolt://{LOOPBACK}:{self.port}"

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        _end(self._listener)
        self.cut()

    def cut(self):
        """End all connections that are open. New ones are still taken."""
        self.cuts += 1
        sockets, self._sockets = self._sockets, []
        for one in sockets:
            _end(one)

    def _accept(self):
        with suppress(OSError):
            while True:
                client = self._listener.accept()[0]
                server = socket.create_connection((LOOPBACK, self._server_port))
                self._sockets += [client, server]
                for source, sink in ((client, server), (server, client)):
                    sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(
                        target=self._pump, args=(source, sink, source is server), daemon=True
                    ).start()

    def _pump(self, source, sink, from_server):
        with suppress(OSError):
            while data := source.recv(4096):
                self.received += len(data) * from_server
                if self.cut_at is not None and self.received > self.cut_at:
                    self.cut_at = None
                    self.cut()
                if not self.stalled:
                    sink.sendall(self._rewrite(data))
        _end(sink)


def _end(one):
    with suppress(OSError):
        one.shutdown(socket.SHUT_RDWR)
    one.close()
