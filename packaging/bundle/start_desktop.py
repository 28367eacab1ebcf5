"""The bundle's gi-desktop."""

import os

from starting import prepare

if __name__ == "__main__":
    prepare()
    if "GI_WINDOW_PROBE" in os.environ:
        import window_probe

        window_probe.attach()

    from gi_desktop.app import main

    main()
