"""A stand-in for the model hub, on 127.0.0.1."""

import hashlib
import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

NAME = "someone/small"


@contextmanager
def serving(files):
    """``cut_after`` bytes of the weights end the connection. ``ranges`` logs where each began."""
    hub = SimpleNamespace(files=files, cut_after=None, corrupts=False, ranges=[])

    class Handler(BaseHTTPRequestHandler):
        def answer(self, status, headers, body=b""):
            self.send_response(status)
            for name, value in {"Content-Length": len(body), **headers}.items():
                self.send_header(name, value)
            self.end_headers()
            if self.command == "GET":
                self.wfile.write(body)

        def do_GET(self):
            folder, _, file = self.path.rpartition("/")
            if self.path == f"/api/models/{NAME}":
                return self.answer(200, {}, json.dumps({"tags": ["license:cc-by-4.0"]}).encode())
            if folder not in (f"/{NAME}/resolve/main", "/store") or file not in hub.files:
                return self.answer(404, {})
            content = hub.files[file]
            if file != "model.safetensors":
                return self.answer(200, {"ETag": '"abc"'}, content)
            if folder != "/store":
                linked = {"X-Linked-Etag": hashlib.sha256(content).hexdigest()}
                store = {"Location": f"{hub.address}/store/{file}", "X-Linked-Size": len(content)}
                return self.answer(302, linked | store)
            start = int(self.headers.get("Range", "bytes=0-")[6:-1])
            hub.ranges.append(start)
            body = bytes(len(content) - start) if hub.corrupts else content[start:]
            return self.answer(
                206 if start else 200, {"Content-Length": len(body)}, body[: hub.cut_after]
            )

        do_HEAD = do_GET

        def log_message(self, *_):
            pass

    class Server(ThreadingHTTPServer):
        def handle_error(self, *_):
            """A cancelled download closes its connection."""

    with Server(("127.0.0.1", 0), Handler) as server:
        hub.address = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield hub
        finally:
            server.shutdown()
