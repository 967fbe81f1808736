"""`locoplan serve`: listen, answer, and stop cleanly."""

import contextlib
import signal
import socket
import sys
import threading
import time
from collections.abc import Iterator
from typing import Any

from flask import Flask
from waitress import wasyncore
from waitress.server import create_server

from locoplan.texts import Text, say
from locoplan.version import __version__
from locoplan.web.access import Access, require_token
from locoplan.web.app import create_app
from locoplan.web.connection import Connection
from locoplan.web.jobs import warm_up
from locoplan.web.log import log, start_logging
from locoplan.web.options import MB, Options, cannot_start
from locoplan.web.workers.pool import Pool

_SPARE_THREADS = 16
"""Beyond one for each request in the queue or at work, so that /health and 503s never wait."""
_GRACE_SECONDS = 5


def serve(host: str = "127.0.0.1", port: int = 8000) -> None:
    """Serve until interrupted. Raises BadInput, with the reason, if the server cannot start."""
    options = Options.from_environment()
    with _listen(host, port, options) as listener, _stop_signals() as stopping:
        start_logging()
        address, port = listener.getsockname()[:2]
        access = Access(options, address, port)
        with contextlib.closing(Pool(options, warm_up)) as pool:
            sockets: dict[int, Any] = {}
            server = create_waitress(create_app(options, access, pool), listener, sockets, options, access)
            url = access.own_url()
            print(say("en", "server.start.serving", version=__version__, url=url), flush=True)
            log.info("Listening on %s port %d with %d workers", address, port, options.workers)
            while not stopping.is_set():
                wasyncore.loop(timeout=0.25, map=sockets, count=1)

            log.info("Stopping")
            server.del_channel()
            listener.close()
            pool.wind_down()
            deadline = time.monotonic() + _GRACE_SECONDS
            while _answers_due(server) and time.monotonic() < deadline:
                wasyncore.loop(timeout=0.05, map=sockets, count=1)


def _listen(host: str, port: int, options: Options) -> socket.socket:
    try:
        found = socket.getaddrinfo(host or "0.0.0.0", None, type=socket.SOCK_STREAM)
        family, _, _, _, (address, *_) = min(found, key=lambda entry: entry[0] != socket.AF_INET)
        require_token(options, str(address))
        return socket.create_server((address, port), family=family, backlog=1024)
    except (OSError, OverflowError, UnicodeError) as error:
        reason = str(getattr(error, "strerror", None) or error).split(" (while")[0]
        raise cannot_start(Text("server.start.listen", host=host, port=port, reason=reason)) from None


def create_waitress(
    app: Flask, listener: socket.socket, sockets: dict[int, Any], options: Options, access: Access
) -> Any:
    server: Any = create_server(
        app,
        map=sockets,
        sockets=[listener],
        ident="locoplan",
        threads=options.workers + options.queue + _SPARE_THREADS,
        # Windows can select on 512 sockets at most.
        connection_limit=500,
        channel_timeout=60,
        cleanup_interval=10,
        max_request_header_size=32 * 1024,
        max_request_body_size=options.limits.body_mb * MB + 1,
        recv_bytes=256 * 1024,
        # Past these sizes waitress would put a workbook in a temporary file.
        inbuf_overflow=sys.maxsize,
        outbuf_overflow=sys.maxsize,
        # Keeps reading while a request runs, which is how a caller is seen to hang up.
        channel_request_lookahead=1,
        log_socket_errors=False,
    )

    class Guarded(Connection):
        accepts = staticmethod(access.accepts)

    server.channel_class = Guarded
    return server


def _answers_due(server: Any) -> bool:
    return any(channel.requests or channel.total_outbufs_len for channel in server.active_channels.values())


@contextlib.contextmanager
def _stop_signals() -> Iterator[threading.Event]:
    stopping = threading.Event()
    names = ("SIGINT", "SIGTERM", "SIGBREAK") if threading.current_thread() is threading.main_thread() else ()
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    before = {number: signal.signal(number, lambda *_: stopping.set()) for number in numbers}
    try:
        yield stopping
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
