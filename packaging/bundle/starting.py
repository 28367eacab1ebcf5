"""What both programs of the bundle do first."""

import multiprocessing
import os
import sys
from pathlib import Path

from engine.drawing import graphviz
from engine.places import cache_folder

# Debian and Arch; Fedora; openSUSE; macOS.
_CERTIFICATES = (
    "/etc/ssl/certs/ca-certificates.crt",
    "/etc/pki/tls/certs/ca-bundle.crt",
    "/etc/ssl/ca-bundle.pem",
    "/etc/ssl/cert.pem",
)


def prepare() -> None:
    """Returns only in the user's own process. A child process does its work here, and ends."""
    multiprocessing.freeze_support()
    if sys.argv[1:2] == [graphviz.WORKER_FLAG]:
        graphviz.serve(*sys.argv[2:])
        sys.exit()
    # Keeps matplotlib's list of fonts between runs, and apart from that of any other matplotlib.
    os.environ["MPLCONFIGDIR"] = str(cache_folder("matplotlib"))
    # The bundled OpenSSL looks for certificates where the machine that built it kept them.
    if found := [name for name in _CERTIFICATES if Path(name).is_file()]:
        os.environ.setdefault("SSL_CERT_FILE", found[0])
