"""Serves the workbench on the loopback address, with every request and answer held in memory."""

import json
import logging
import secrets
import socket
import sys
import threading
import time
from contextlib import suppress
from typing import Any, cast

from waitress.channel import HTTPChannel
from waitress.server import create_server
from waitress.task import ErrorTask
from waitress.wasyncore import close_all

from rbcrules.errors import Fault, RbcError
from rbcrules.workbench.answers import faults_json
from rbcrules.workbench.app import create_app
from rbcrules.workbench.bodies import MOST_BYTES, TOO_LARGE
from rbcrules.workbench.guard import HEADERS, LOOPBACK

THREADS = 10
SECONDS_TO_DRAIN = 30


class Server:
    """Listens from the moment it is made. Port 0 takes any that is free."""

    def __init__(self, port: int = 0) -> None:
        listener = _listener(port)
        self.port: int = listener.getsockname()[1]
        self.token = secrets.token_urlsafe(32)
        self._sockets: dict[int, Any] = {}
        server: Any = create_server(
            create_app(self.port, self.token),
            map=self._sockets,
            sockets=[listener],
            threads=THREADS,
            ident="rbcrules",
            max_request_body_size=MOST_BYTES + 1,  # waitress refuses a body of this very size
            # Past these sizes, waitress would move a body to a temporary file.
            inbuf_overflow=sys.maxsize,
            outbuf_overflow=sys.maxsize,
            # It lets go of what it has sent on a connection only after this much.
            outbuf_high_watermark=1_000_000,
        )
        self._waitress = server
        self._waitress.channel_class = _Channel

    @property
    def address(self) -> str:
        return f"http://{LOOPBACK}:{self.port}/?token={self.token}"

    def run(self) -> None:
        """Answers requests until it is interrupted or stopped."""
        logging.getLogger("waitress").setLevel(logging.CRITICAL)
        self._waitress.run()

    def stop(self) -> None:
        """Ends `run`, from another thread."""
        self._waitress.task_dispatcher.shutdown()
        self._waitress.trigger.pull_trigger(lambda: close_all(self._sockets))


def _listener(port: int) -> socket.socket:
    listener = socket.socket(socket.AF_INET, socket.SOCK_STREAM)
    # On Windows, SO_REUSEADDR would let two programs listen on one port.
    option = getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR)
    try:
        listener.setsockopt(socket.SOL_SOCKET, option, 1)
        listener.bind((LOOPBACK, port))
        listener.listen()
    except OSError as error:
        listener.close()
        is_denied = isinstance(error, PermissionError)
        cause = "you may not listen on it" if is_denied else "it is already in use"
        remedy = "Choose another with --port, or leave that out to take any free port."
        raise RbcError(Fault(f"Port {port}", cause, remedy)) from None
    return listener


class _Refusal(ErrorTask):
    """What waitress refuses by itself is answered as the application would answer it."""

    def execute(self) -> None:
        error = cast(Any, self.request).error
        fault = Fault("request", f"it cannot be read: {error.reason}", "Send it as HTTP/1.1.")
        body = json.dumps(faults_json([TOO_LARGE if error.code == 413 else fault])).encode()
        self.status = f"{error.code} {error.reason}"
        self.response_headers = [("Content-Type", "application/json"), *HEADERS.items()]
        self.set_close_on_finish()
        self.content_length = len(body)
        cast(_Channel, self.channel).has_refused = True
        self.write(body)


class _Channel(HTTPChannel):
    error_task_class = _Refusal
    has_refused = False

    def handle_close(self) -> None:
        if self.has_refused and self.socket:
            self.has_refused = False
            with suppress(OSError):
                threading.Thread(target=_drain, args=[self.socket.dup()], daemon=True).start()
        super().handle_close()


def _drain(connection: socket.socket) -> None:
    """Discards the rest of a refused request. Many clients read the answer only after sending."""
    deadline = time.monotonic() + SECONDS_TO_DRAIN
    with connection, suppress(OSError):
        connection.shutdown(socket.SHUT_WR)
        while (left := deadline - time.monotonic()) > 0:
            connection.settimeout(left)
            if not connection.recv(1 << 20):
                return
