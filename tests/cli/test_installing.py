"""main.py, the launcher and the wheel."""

import os
import shutil
import subprocess
import sys

import pytest
from support import ROOT, antviewer, decode, status_of, wait_for

import main

FROM_THE_WHEEL = """
import sys, pathlib, antviewer
from PySide6.QtWidgets import QApplication
from antviewer.gui.window import MainWindow
assert pathlib.Path(antviewer.__file__).is_relative_to(sys.argv[1])
application = QApplication([])
window = MainWindow(antviewer.Scenario.load("maze"))
canvas = window.canvas
canvas.painted.connect(lambda: canvas.frame and canvas.frame.time > 2 and application.exit())
window.show()
application.exec()
assert window.canvas.field_item.uses_gl and not window.windowIcon().pixmap(32).isNull()
window.shut_down(keep_for_recovery=False)
"""


def test_the_wheel_runs_from_anywhere_and_writes_nothing_where_it_is(tmp_path, display):
    site = tmp_path / "site"
    subprocess.run(
        [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", tmp_path, ROOT], check=True
    )
    subprocess.run(
        [
            sys.executable,
            "-m",
            "pip",
            "install",
            "-q",
            "--no-deps",
            "--target",
            site,
            *tmp_path.glob("*.whl"),
        ],
        check=True,
    )
    installed = set(site.rglob("*"))
    own = {
        "PYTHONPATH": str(site),
        "ANTVIEWER_GL": "on",
        "NUMBA_CACHE_DIR": str(tmp_path / "cache"),
    }
    subprocess.run(
        [sys.executable, "-c", FROM_THE_WHEEL, site],
        env=os.environ | own,
        cwd=tmp_path,
        check=True,
        timeout=300,
    )
    done = antviewer(
        "run",
        "maze",
        "--duration",
        5,
        "--video",
        "v.mp4",
        "--size",
        "160x90",
        env=own,
        cwd=tmp_path,
    )
    assert done.returncode == 0, done.stderr
    assert len(decode(tmp_path / "v.mp4")[0]) == 5
    assert set(site.rglob("*")) == installed


def test_main_passes_its_words_on_and_says_how_to_film_without_a_display(tmp_path):
    done = subprocess.run(
        [sys.executable, ROOT / "main.py", "trail"],
        env=os.environ | {"DISPLAY": "", "WAYLAND_DISPLAY": "", "QT_QPA_PLATFORM": ""},
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=False,
    )
    assert "python3 main.py run trail --video" in done.stderr


def test_someone_who_is_not_root_gets_the_line_that_installs_libraries(monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    missing = main.missing_packages({"libc6": "libc.so.6", "libgone1": "libgone.so.1"})
    with pytest.raises(main.SetupError, match="sudo apt-get install -y libgone1\n"):
        main.install_packages(missing, main.Terminal())


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """A copy of main.py beside a project that pip builds at once, or refuses if `broken` exists."""
    folder = tmp_path / "my checkout"
    (folder / "resources").mkdir(parents=True)
    (folder / "resources" / "constraints.txt").touch()
    shutil.copy(ROOT / "main.py", folder)
    (folder / "pyproject.toml").write_text(
        '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]'
    )
    (folder / "backend.py").write_text(BACKEND)
    monkeypatch.delenv("PYTHONPATH", raising=False)
    return folder


BACKEND = """
import os, zipfile
def build_editable(folder, *_):
    assert not os.path.exists("broken"), "the network is down"
    with zipfile.ZipFile(f"{folder}/stand_in-1-py3-none-any.whl", "w") as wheel:
        wheel.writestr("antviewer.py", "import sys; print('started', *sys.argv[1:])")
        wheel.writestr("stand_in-1.dist-info/METADATA",
                       "Metadata-Version: 2.1\\nName: stand-in\\nVersion: 1")
        wheel.writestr("stand_in-1.dist-info/WHEEL",
                       "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\nTag: py3-none-any")
        wheel.writestr("stand_in-1.dist-info/RECORD", "")
    return "stand_in-1-py3-none-any.whl"
"""


def test_a_failed_set_up_shows_without_a_terminal_and_mends_itself(checkout, tmp_path, display):
    (checkout / "broken").touch()
    (checkout / "tkinter.py").write_text("raise ImportError")  # as in Debian's own Python
    double_click = {name: value for name, value in os.environ.items() if name != "TERM"}
    double_click |= {"BROWSER": "true", "TMPDIR": str(tmp_path)}
    command = [sys.executable, checkout / "main.py"]
    assert (
        subprocess.run(command, env=double_click, stderr=subprocess.DEVNULL, check=False).returncode
        == 1
    )
    assert (
        "the network is down"
        in wait_for(lambda: list(tmp_path.rglob("set-up.html")))[0].read_text()
    )

    (checkout / "broken").unlink()
    (checkout / ".venv" / "bin" / "python").unlink()
    for sets_up in (True, False):
        done = subprocess.run([*command, "presets"], capture_output=True, text=True, check=True)
        assert (done.stdout, "Installing" in done.stderr) == ("started presets\n", sets_up)


def test_the_launcher_names_this_installation_and_the_run_files(own_folders):
    assert status_of("install-launcher") == 0
    data = own_folders / "XDG_DATA_HOME"
    entry = (data / "applications" / "antviewer.desktop").read_text()
    assert f'Exec="{sys.executable}" "-P" "-m" "antviewer" "open" "--from-desktop" %f' in entry
    assert "MimeType=application/x-antviewer-run;" in entry
    assert "*.antrun" in (data / "mime" / "packages" / "antviewer.xml").read_text()


def test_help_loads_nothing_heavy():
    imports = antviewer("--help", env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert "typer" in imports
    assert not any(name in imports for name in ("numba", "numpy", "PySide6", "pydantic"))
