"""The bundle's gi-desktop."""

import os
import sys

from starting import prepare

if __name__ == "__main__":
    prepare()
    if sys.platform == "win32" and sys.argv[1:2] in (["--install"], ["--uninstall"]):
        import windows_shell

        windows_shell.main(sys.argv[1:])
    if "GI_WINDOW_PROBE" in os.environ:
        import window_probe

        window_probe.attach()

    from gi_desktop.app import main

    main()
