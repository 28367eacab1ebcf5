"""The DLLs of the Windows bundle: all that a new Windows 10 lacks, and none that it has."""

import re
import sys
from pathlib import Path, PureWindowsPath

# Windows 10 and 11 come with these. Wine has more, so a run under it does not show what is missing.
_OF_WINDOWS = re.compile(
    r"(?i)(api-ms-win-.*|ucrtbase|advapi32|authz|bcrypt|bcryptprimitives|cabinet|comctl32|comdlg32"
    r"|crypt32|d2d1|d3d9|d3d11|d3d12|dbghelp|dnsapi|dwmapi|dwrite|dxgi|gdi32|imm32|iphlpapi"
    r"|kernel32|mpr|msimg32|msvcrt|netapi32|ntdll|ole32|oleaut32|pdh|powrprof|propsys|psapi|rpcrt4"
    r"|setupapi|shell32|shlwapi|uiautomationcore|user32|userenv|usp10|uxtheme|version|winmm|ws2_32"
    r"|wtsapi32)\.dll"
)
_CPP_RUNTIME = re.compile(r"(?i)(msvcp|vcruntime|concrt|vcomp)140(_[a-z\d_]+)?\.dll")
_WINE_MARKS = (b"Wine builtin DLL", b"Wine placeholder DLL")


def trimmed(entries: list[tuple[str, str, str]]) -> list[tuple[str, str, str]]:
    """Keep only the newest C++ runtime, at the top.

    A process uses whichever copy it loads first, and onnxruntime crashes with one as old as Qt's.
    """
    kept, runtime = [], dict[str, list[Path]]()
    for entry in entries:
        name = PureWindowsPath(entry[0]).name.lower()
        if _CPP_RUNTIME.fullmatch(name):
            runtime.setdefault(name, []).append(Path(entry[1]))
        elif not _OF_WINDOWS.fullmatch(name):
            kept.append(entry)
    for name, copies in runtime.items():
        copies += [Path(sys.base_prefix, name), Path("C:/Windows/System32", name)]
        usable = (copy for copy in copies if copy.is_file() and not _is_wines(copy))
        kept.append((name, str(max(usable, key=_linker_version)), "BINARY"))
    return kept


def check(folder: Path) -> None:
    files = [path for path in folder.rglob("*") if path.suffix.lower() in (".dll", ".pyd", ".exe")]
    found = faults({file.name: _imports(file) for file in files})
    found += [f"{file.name} is a part of Wine" for file in files if _is_wines(file)]
    if found:
        sys.exit("\n".join(found))


def faults(imports: dict[str, list[str]]) -> list[str]:
    """``imports`` has what each file of the bundle needs in order to load."""
    held = set(map(str.lower, imports))
    return [
        f"{name} needs {needed}, which is neither in the bundle nor known to come with Windows"
        for name, libraries in imports.items()
        for needed in libraries
        if needed.lower() not in held and not _OF_WINDOWS.fullmatch(needed)
    ]


def _is_wines(file: Path) -> bool:
    with file.open("rb") as stream:
        return stream.read(128)[64:].startswith(_WINE_MARKS)


def _linker_version(file: Path) -> tuple[int, int]:
    import pefile

    with pefile.PE(str(file), fast_load=True) as binary:
        header = binary.OPTIONAL_HEADER
        return header.MajorLinkerVersion, header.MinorLinkerVersion


def _imports(file: Path) -> list[str]:
    import pefile

    with pefile.PE(str(file), fast_load=True) as binary:
        table = pefile.DIRECTORY_ENTRY["IMAGE_DIRECTORY_ENTRY_IMPORT"]
        binary.parse_data_directories([table], import_dllnames_only=True)
        return [entry.dll.decode() for entry in getattr(binary, "DIRECTORY_ENTRY_IMPORT", [])]
