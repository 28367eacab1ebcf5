# One folder with both programs. build_bundle.py runs this where only the wheel is installed.

import shutil
import sys
from importlib.metadata import version
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

HERE, WORK = Path(SPECPATH), Path(workpath)
sys.path.insert(0, SPECPATH)

import contents
import icons
import notices
import windows_libraries

STARTS = {"gi-desktop": "start_desktop", "gi-engine": "start_engine"}

analysis = Analysis(
    [str(HERE / f"{start}.py") for start in STARTS.values()],
    pathex=[SPECPATH, str(HERE.parent)],
    # With QtTest, the checks click and type in the very program that ships.
    hiddenimports=[*collect_submodules("engine"), "gi_manual", "gi_resources", "PySide6.QtTest"],
    datas=[
        *collect_data_files("gi_manual"),
        *collect_data_files("gi_resources"),
        *copy_metadata("gi-desktop"),
    ],
    excludes=contents.UNUSED_MODULES,
    hooksconfig={"matplotlib": {"backends": ["Agg", "PDF", "SVG"]}},
    # The sources name the folder of compiled kernels: see engine/support/jit.py.
    module_collection_mode={"engine": "pyz+py"},
)
files = contents.trimmed(analysis.binaries, analysis.datas, WORK)
modules = PYZ(analysis.pure)
icon = icons.write_icons(WORK)


def executable(name):
    unwanted = {*contents.UNWANTED_HOOKS[name], *STARTS.values()} - {STARTS[name]}
    return EXE(
        modules,
        [script for script in analysis.scripts if script[0] not in unwanted],
        # Without this, Windows gives redirected output a code page that lacks most letters.
        [("X utf8", None, "OPTION")] if sys.platform == "win32" else [],
        name=name,
        exclude_binaries=True,
        console=name == "gi-engine",
        icon=None if sys.platform == "linux" else str(icon),
    )


programs = [executable(name) for name in STARTS]
licences = notices.write_notices(WORK / "licences", [*analysis.pure, *files])
folder = COLLECT(*programs, files, name="gi-desktop")

if sys.platform == "darwin":
    # BUNDLE starts the first program, but takes its notion of a console from the last.
    plist = {"LSBackgroundOnly": False, "NSHighResolutionCapable": True}
    BUNDLE(
        folder,
        Tree(str(licences), prefix="licences"),
        name="GI Desktop.app",
        icon=str(icon),
        bundle_identifier="gi-desktop",
        version=version("gi-desktop"),
        info_plist=plist,
    )
else:
    top = Path(folder.name)
    shutil.copytree(licences, top / "licences")
    if sys.platform == "linux":
        shutil.copytree(HERE / "linux", top, dirs_exist_ok=True)
        shutil.copy(icons.SOURCE, top / "share")
        shutil.copy(icon, top / "share")
    else:
        shutil.copytree(HERE / "windows", top, dirs_exist_ok=True)
        windows_libraries.check(top)
