"""One process of `mgsolve serve`, which takes one request at a time."""
from __future__ import annotations

import contextlib
import io
import os
import select
import signal
import subprocess
import sys
import threading
from typing import cast

from ._errors import ServerError
from ._scratch import Scratch, nameless_file

# Waits are cut into such steps, between which Python handles signals.
_STEP_SECONDS = 0.1
_CHUNK_BYTES = 1 << 16


def program() -> str:
    name = "mgsolve.exe" if sys.platform == "win32" else "mgsolve"
    inside = os.path.join(os.path.dirname(__file__), "bin", name)
    return os.path.abspath(os.environ.get("MGSOLVE_PROGRAM") or inside)


class Server:
    """It ends when its input does, and so with Python, however that ends."""

    def __init__(self) -> None:
        path = program()
        with contextlib.ExitStack() as undo:
            try:
                self._log = undo.enter_context(nameless_file())
                self.scratch = Scratch()
                undo.callback(self.scratch.close)
                # In a group of its own, a terminal's Ctrl-C reaches only us.
                flags = getattr(subprocess, "CREATE_NO_WINDOW", 0)
                self._process = subprocess.Popen(
                    [path, "serve", "--attached"], bufsize=0,
                    stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                    stderr=self._log, pass_fds=self.scratch.inherited,
                    cwd=os.path.dirname(path), start_new_session=True,
                    creationflags=flags)
            except OSError as error:
                raise ServerError(f"cannot start {path}: {error}") from error
            undo.pop_all()
        self._input = cast(io.FileIO, self._process.stdin)
        self._output = cast(io.FileIO, self._process.stdout)

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def exchange(self, request: bytes) -> bytes:
        """Sends a line and returns the reply's."""
        chunks = [b""]
        try:
            unsent = memoryview(request)
            while unsent:
                unsent = unsent[self._input.write(unsent):]
        except OSError:
            raise self._obituary() from None
        while not chunks[-1].endswith(b"\n"):
            chunks.append(self._read())
            if not chunks[-1]:
                raise self._obituary()
        return b"".join(chunks)

    def _read(self) -> bytes:
        if not hasattr(select, "poll"):  # Windows, where Ctrl-C ends no read
            return self._read_in_thread()
        pipe = select.poll()
        pipe.register(self._output, select.POLLIN)
        while not pipe.poll(1000 * _STEP_SECONDS):
            pass
        return self._output.read(_CHUNK_BYTES)

    def _read_in_thread(self) -> bytes:
        chunks: list[bytes] = []

        def read() -> None:
            with contextlib.suppress(OSError, ValueError):
                chunks.append(self._output.read(_CHUNK_BYTES))

        reader = threading.Thread(target=read, daemon=True)
        reader.start()
        while reader.is_alive():
            reader.join(_STEP_SECONDS)
        return b"".join(chunks)

    def _obituary(self) -> ServerError:
        most_bytes = 2000
        self.stop()
        code = self._process.returncode
        cause = f"exit code {code}"
        if code < 0:
            cause = f"signal {-code}, {signal.strsignal(-code)}"
        self._log.seek(0)
        log = self._log.read().decode(errors="replace")
        panic = max(log.find("panic: "), log.find("fatal error: "))
        words = log[panic:][:most_bytes] if panic >= 0 else log[-most_bytes:]
        return ServerError(f"the solver's process died ({cause}); the next "
                           f"call starts another\n{words}".rstrip())

    def stop(self) -> None:
        """Ends the process, after a moment in which it reaps its plugin."""
        self._input.close()
        try:
            self._process.wait(5 * _STEP_SECONDS)
        except subprocess.TimeoutExpired:
            pass
        finally:
            if self.is_alive():
                self._process.kill()  # the plugin follows by itself
                self._process.wait()

    def close(self) -> None:
        try:
            self.stop()
        finally:
            self._close_files()

    def disown(self) -> None:
        """In a forked child, leaves the process to the parent."""
        self._process.returncode = 0
        self._close_files()

    def _close_files(self) -> None:
        for file in self._input, self._output, self._log:
            file.close()
        self.scratch.close()
