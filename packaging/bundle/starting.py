"""What both programs of the bundle do first."""

import multiprocessing
import os
import sys
from pathlib import Path

from engine.application.drawing import graphviz
from engine.support.paths import cache_folder

# Debian and Arch; Fedora; openSUSE; macOS.
_CERTIFICATES = (
    "/etc/ssl/certs/ca-certificates.crt",
    "/etc/pki/tls/certs/ca-bundle.crt",
    "/etc/ssl/ca-bundle.pem",
    "/etc/ssl/cert.pem",
)


def prepare() -> None:
    """Returns only in the user's own process. A child process does its work here, and ends."""
    # A windowed program has no streams on Windows, and libraries write to them without asking.
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    multiprocessing.freeze_support()
    if sys.argv[1:2] == [graphviz.WORKER_FLAG]:
        graphviz.serve(*sys.argv[2:])
        sys.exit()
    # Keeps matplotlib's list of fonts between runs, and apart from that of any other matplotlib.
    os.environ["MPLCONFIGDIR"] = str(cache_folder("matplotlib"))
    # The bundled OpenSSL looks for certificates where the machine that built it kept them.
    # Windows has a store of its own, and there any user could make a folder named /etc.
    if sys.platform != "win32" and (found := list(filter(os.path.isfile, _CERTIFICATES))):
        os.environ.setdefault("SSL_CERT_FILE", found[0])
