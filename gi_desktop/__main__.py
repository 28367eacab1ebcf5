"""Starts the application for ``python -m gi_desktop``."""

from gi_desktop.app import main

if __name__ == "__main__":
    main()
