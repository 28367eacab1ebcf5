"""The bundle's gi-engine."""

from starting import prepare

if __name__ == "__main__":
    prepare()

    from engine.cli import main

    main()
