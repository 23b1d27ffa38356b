# PyInstaller's recipe, for Linux, Windows and macOS. Run build.py, not this.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules

from antviewer import __version__
from antviewer.cli.launcher import mac_document_types

root = Path(SPECPATH).parent.parent
icon = str(root / "resources" / "icon.png")

analysis = Analysis(
    [str(root / "resources" / "packaging" / "entry.py")],
    pathex=[str(root)],
    datas=[(str(root / name), f"antviewer/{name}") for name in ("resources", "shaders")],
    hiddenimports=[*collect_submodules("antviewer"), "matplotlib.backends.backend_pdf"],
    excludes=["dask", "distributed", "hypothesis", "mypy", "pytest", "tkinter", "tornado"],
    # Numba's cache needs real source files, or every start would compile.
    module_collection_mode={"antviewer": "py"},
)
program = EXE(
    PYZ(analysis.pure),
    analysis.scripts,
    exclude_binaries=True,
    name="antviewer",
    console=sys.platform == "linux",
    icon=None if sys.platform == "linux" else icon,
)
folder = COLLECT(program, analysis.binaries, analysis.datas, name="antviewer")
if sys.platform == "darwin":
    BUNDLE(folder, name="antviewer.app", icon=icon, version=__version__, info_plist=mac_document_types())
