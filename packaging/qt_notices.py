"""Print the notices of others' code in Qt, from its sources: `qt_notices.py FOLDER...`.

Qt's wheels lack them. Give the unpacked qtbase and qtsvg, the newest first, when Qt is upgraded.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

_MODULES = ("qtcore", "qtgui", "qtdbus", "qtsvg", "qttestlib", "qtwaylandcompositor")
_RULE = "=" * 100


def _listed(value: Any) -> list[str]:
    return value if isinstance(value, list) else [value] if value else []


def _attributions(source: Path) -> Iterator[tuple[Path, dict[str, Any]]]:
    for file in sorted(source.glob("src/**/qt_attribution.json")):
        for entry in _listed(json.loads(file.read_text("utf-8"), strict=False)):
            assert isinstance(entry, dict)
            if entry["QDocModule"] in _MODULES and not entry["Id"].startswith("android"):
                yield file.parent, entry


def _texts(source: Path, folder: Path, entry: dict[str, Any]) -> list[str]:
    own = [folder / name for name in _listed(entry.get("LicenseFiles", entry.get("LicenseFile")))]
    standard = [source / "LICENSES" / f"{word}.txt" for word in entry["LicenseId"].split()]
    files = [file for file in own if file.is_file()] or list(filter(Path.is_file, standard))
    if not files:
        sys.exit(f"No licence text was found for {entry['Id']}.")
    return [file.read_text("utf-8", "replace").strip() for file in files]


def main() -> None:
    sources = [Path(name) for name in sys.argv[1:]]
    print("Others' code in Qt. Some of it is used only on one system.")
    print("From the attributions in", ", ".join(source.name for source in sources))
    named, first_user = set(), dict[str, str]()
    for source in sources:
        for folder, entry in _attributions(source):
            if (key := (entry["Id"], entry["LicenseId"])) in named:
                continue
            named.add(key)
            print(f"\n{_RULE}\n{entry['Name']} ({entry['LicenseId']})\n")
            holders = [(folder / n).read_text("utf-8") for n in _listed(entry.get("CopyrightFile"))]
            print(*_listed(entry.get("Copyright")), *holders, sep="\n")
            for text in _texts(source, folder, entry):
                above = first_user.get(text)
                print(f"\nThe licence is printed above, under {above}." if above else f"\n{text}")
                first_user.setdefault(text, entry["Name"])


if __name__ == "__main__":
    main()
