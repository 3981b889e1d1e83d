"""A server for each call under way, so that threads never wait or mix."""
from __future__ import annotations

import atexit
import contextlib
import json
import os
import sys
import threading
from collections.abc import Iterable, Mapping

from ._errors import Mistake, ModelError, ServerError
from ._json import Json, Reply
from ._scratch import Encodable, Scratch
from ._server import Server

_MOST_IDLE = max(4, os.cpu_count() or 1)


class _Pool:
    def __init__(self) -> None:
        # It is held over a fork, so that a child knows of all that it has
        # inherited: a pipe left open there would keep a server alive.
        self.lock = threading.RLock()
        self.servers: set[Server] = set()
        self.idle: list[Server] = []
        self.exiting = False

    def take(self) -> Server:
        with self.lock:
            while self.idle:
                server = self.idle.pop()
                if server.is_alive():
                    return server
                self.discard(server)
            server = Server()
            self.servers.add(server)
            return server

    def give_back(self, server: Server) -> None:
        server.scratch.empty()
        with self.lock:
            if len(self.idle) < _MOST_IDLE and not self.exiting:
                self.idle.append(server)
                return
        self.discard(server)

    def discard(self, server: Server) -> None:
        try:
            server.close()
        finally:
            self.servers.discard(server)

    def disown(self) -> None:
        for server in self.servers:
            server.disown()
        self.servers, self.idle = set(), []
        self.lock = threading.RLock()

    def close(self) -> None:
        """Ends the idle servers. A daemon thread's ends with its pipe."""
        with self.lock:
            self.exiting = True
            while self.idle:
                self.discard(self.idle.pop())


_pool = _Pool()
atexit.register(_pool.close)
if sys.platform != "win32":
    os.register_at_fork(before=lambda: _pool.lock.acquire(),
                        after_in_parent=lambda: _pool.lock.release(),
                        after_in_child=_pool.disown)


def _line(request: Mapping[str, Json], data: Iterable[tuple[str, Encodable]],
          scratch: Scratch) -> bytes:
    try:
        given = {name: scratch.describe(value) for name, value in data}
    except OSError as error:
        raise ServerError(f"cannot share the data: {error}") from error
    return json.dumps({**request, "data": given}).encode() + b"\n"


def ask(request: Mapping[str, Json], data: Mapping[str, Encodable]) -> Reply:
    """Returns the reply to a request, or raises its error."""
    server = _pool.take()
    reusable = False
    try:
        text = server.exchange(_line(request, data.items(), server.scratch))
        reply: Reply = {}
        with contextlib.suppress(ValueError):
            reply = json.loads(text)
        if not reply:
            raise ServerError(f"the solver's process sent {text[:80]!r}")
        status = reply["answer"]["status"] if "answer" in reply else None
        if status == "interrupted":
            raise ServerError("the solver's process was ended by a signal; "
                              "the next call starts another")
        # Work that a limit cut short may still be reading the mapped file.
        reusable = not (reply.get("cut_short") and server.scratch.is_large())
    finally:
        if reusable:
            _pool.give_back(server)
        else:
            _pool.discard(server)
    if "error" in reply:
        error = reply["error"]
        raise ModelError(error["message"],
                         (Mistake(m["line"], m["column"], m["message"])
                          for m in error["mistakes"]))
    return reply
