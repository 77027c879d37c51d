"""Serves reports/ to this computer alone, with a script that reloads a page as it changes."""

import json
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from http import HTTPStatus
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote, unquote, urlsplit

from shigen.errors import InputError, Problem, system_cause
from shigen.messages import msg

if TYPE_CHECKING:
    from shigen.pipeline.preview import Preview

_LOOPBACK = "127.0.0.1"
_STATE = "/.state"
_BLANK = b'<!DOCTYPE html><html lang="ja"><meta charset="utf-8"><body></body></html>'


@contextmanager
def serving(preview: "Preview", port: int) -> Iterator[str]:
    """Yield the address. Port 0 is any free one."""
    try:
        server = ThreadingHTTPServer((_LOOPBACK, port), partial(_Handler, preview))
    except (OSError, OverflowError) as error:
        cause = system_cause(error) if isinstance(error, OSError) else msg("there is no such port")
        raise InputError(Problem(f"--port {port}", cause, msg("Leave it out"), "")) from None
    threading.Thread(target=server.serve_forever, daemon=True).start()
    try:
        yield f"http://{_LOOPBACK}:{server.server_port}/"
    finally:
        server.shutdown()
        server.server_close()


class _Handler(SimpleHTTPRequestHandler):
    def __init__(self, preview: "Preview", *connection: Any) -> None:
        self._preview = preview
        with suppress(ConnectionError):  # a page that reloads drops its requests
            super().__init__(*connection, directory=str(preview.folder))

    def send_head(self) -> Any:
        preview, path = self._preview, unquote(urlsplit(self.path).path)
        pages = {f"/{preview.stock_id}/{name}.html": name for name in preview.documents}
        file = Path(self.translate_path(self.path))
        # Another site's page could reach this port under its own name.
        if self.headers.get("Host", "").partition(":")[0] not in (_LOOPBACK, "localhost"):
            self.send_error(HTTPStatus.FORBIDDEN)
        elif path == "/":
            self.send_response(HTTPStatus.FOUND)
            self.send_header("Location", quote(next(iter(pages), "/index.html")))
            self.end_headers()
        elif path == _STATE:
            self._answer("application/json", json.dumps(preview.state).encode())
        elif path in pages:
            self._answer("text/html; charset=utf-8", self._live(pages[path], file))
        elif file.is_file() and file.resolve().is_relative_to(preview.folder.resolve()):
            return super().send_head()
        else:
            self.send_error(HTTPStatus.NOT_FOUND)
        return None

    def _live(self, document: str, built: Path) -> bytes:
        version = self._preview.version  # first, so that a save meanwhile reloads the page again
        page = self._preview.page(document) or (built.read_bytes() if built.is_file() else _BLANK)
        script = Path(__file__).with_name("preview.js").read_bytes()
        return page + b'<script data-version="%d">%b</script>' % (version, script)

    def _answer(self, kind: str, content: bytes) -> None:
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", kind)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content if self.command == "GET" else b"")

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-store")
        super().end_headers()

    def log_message(self, *_: Any) -> None:
        """Keep the terminal for the builds."""
