#!/usr/bin/env python3
"""Starts antviewer. The first time, it makes `.venv` beside this file and installs what is needed.

Only the standard library may be used here, and nothing that an old Python cannot parse.
"""

from __future__ import annotations

import contextlib
import ctypes
import hashlib
import html
import importlib.util
import os
import shutil
import stat
import subprocess
import sys
import tempfile
import time
import webbrowser
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent
CONSTRAINTS = ROOT / "resources" / "constraints.txt"
OLDEST_PYTHON = (3, 11)
COMMANDS = {
    "run",
    "render",
    "sweep",
    "reproduce",
    "presets",
    "install-launcher",
    "-h",
    "--help",
    "--version",
}

# Debian's package, and the library that shows it is there.
DRAWING_LIBRARIES = {
    "libgl1": "libGL.so.1",
    "libegl1": "libEGL.so.1",
    "libglib2.0-0": "libglib-2.0.so.0",
    "libdbus-1-3": "libdbus-1.so.3",
    "libxkbcommon0": "libxkbcommon.so.0",
    "libfontconfig1": "libfontconfig.so.1",
}
WINDOW_LIBRARIES = {
    "libxkbcommon-x11-0": "libxkbcommon-x11.so.0",
    "libx11-xcb1": "libX11-xcb.so.1",
    **{
        f"libxcb-{name[:-1]}{name[-1]}": f"libxcb-{name[:-1]}.so.{name[-1]}"
        for name in (
            "cursor0",
            "icccm4",
            "keysyms1",
            "image0",
            "randr0",
            "render-util0",
            "shape0",
            "shm0",
            "sync1",
            "util1",
            "xfixes0",
            "xkb1",
        )
    },
}


class SetupError(Exception):
    pass


class Terminal:
    """Tells of the set-up on standard error."""

    def say(self, text: str) -> None:
        print(f"antviewer: {text}", file=sys.stderr, flush=True)

    def fail(self, text: str) -> None:
        Terminal.say(self, text)

    def wait_a_moment(self) -> None:
        time.sleep(0.05)

    def close(self) -> None:
        pass


class Desktop(Terminal):
    """Tells someone who double-clicked, too: in a small window, or without Tk in their browser."""

    def __init__(self) -> None:
        self._window: Any = None
        self._page: Path | None = None

    def say(self, text: str) -> None:
        super().say(text)
        self._show(text, is_final=False)

    def fail(self, text: str) -> None:
        super().fail(text)
        self._show(f"antviewer could not start.\n\n{text}", is_final=True)
        if self._window:
            self._window.protocol("WM_DELETE_WINDOW", self._window.destroy)
            self._window.mainloop()

    def wait_a_moment(self) -> None:
        super().wait_a_moment()
        if self._window:
            self._window.update()

    def close(self) -> None:
        if self._window:
            self._window.destroy()
        elif self._page:
            self._show("antviewer is ready. You can close this page.", is_final=True)

    def _show(self, text: str, *, is_final: bool) -> None:
        if self._window or (self._page is None and self._open_window()):
            self._text.configure(state="normal", height=20 if is_final else 3)
            self._text.replace("1.0", "end", text)
            self._text.configure(state="disabled")
            if is_final:
                self._bar.destroy()
            self._window.update()
            return
        is_new = self._page is None
        page = self._page = (
            self._page or Path(tempfile.mkdtemp(prefix="antviewer-")) / "set-up.html"
        )
        refresh = "" if is_final else '<meta http-equiv="refresh" content="2">'
        style = "font: 18px sans-serif; margin: 3em; white-space: pre-wrap"
        body = f'<pre style="{style}">{html.escape(text)}</pre>'
        page.write_text(f'<meta charset="utf-8">{refresh}<title>antviewer</title>{body}', "utf-8")
        if is_new:
            webbrowser.open(page.as_uri())

    def _open_window(self) -> bool:
        try:
            tkinter, ttk = map(importlib.import_module, ("tkinter", "tkinter.ttk"))
            window = tkinter.Tk()
        except Exception:  # noqa: BLE001 (no Tk, or no display: the browser is tried next)
            return False
        window.title("antviewer")
        window.protocol("WM_DELETE_WINDOW", window.iconify)
        self._text = tkinter.Text(
            window, width=76, wrap="word", font="TkDefaultFont", relief="flat", padx=16, pady=16
        )
        self._bar = ttk.Progressbar(window, mode="indeterminate")
        self._text.pack(fill="both", expand=True)
        self._bar.pack(fill="x")
        self._bar.start()
        self._window = window
        return True


def was_double_clicked() -> bool:
    """True if nobody will read standard error. Windows closes its console as the program ends."""
    if sys.stderr is None or sys.platform == "win32":
        return "PROMPT" not in os.environ
    return not (sys.stderr.isatty() or "TERM" in os.environ or stat.S_ISFIFO(os.fstat(2).st_mode))


def has_display() -> bool:
    return sys.platform != "linux" or bool(
        os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    )


def call(command: Sequence[object], what: str, voice: Terminal) -> None:
    voice.say(f"{what}…")
    with tempfile.TemporaryFile() as output:
        environment = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
        process = subprocess.Popen(
            [str(word) for word in command],
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            env=environment,
            cwd=ROOT,
        )
        while process.poll() is None:
            voice.wait_a_moment()
        if process.returncode:
            output.seek(0)
            ending = "\n".join(output.read().decode(errors="replace").splitlines()[-12:])
            raise SetupError(
                f"{what} failed:\n\n{ending}\n\nOnce that is mended, start antviewer again."
            )


def missing_packages(libraries: dict[str, str]) -> list[str]:
    if sys.platform != "linux" or not libraries:
        return []
    missing = []
    for package, library in libraries.items():
        try:
            ctypes.CDLL(library)
        except OSError:
            missing.append(package)
    has_fonts = any(Path("/usr/share/fonts").rglob("*.[ot]tf"))
    return missing if has_fonts else [*missing, "fonts-dejavu-core"]


def install_packages(packages: list[str], voice: Terminal) -> None:
    if not packages:
        return
    if os.geteuid() != 0 or not shutil.which("apt-get"):
        raise SetupError(
            "some system packages are missing. On Debian or Ubuntu, this line installs them:\n\n"
            f"    sudo apt-get update && sudo apt-get install -y {' '.join(packages)}\n"
        )
    call(["apt-get", "update"], "Reading Debian's list of packages", voice)
    call(
        ["apt-get", "install", "-y", "--no-install-recommends", *packages],
        "Installing system libraries",
        voice,
    )


def venv_folder() -> Path:
    if os.access(ROOT, os.W_OK):
        return ROOT / ".venv"
    cache = (
        os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    )
    return Path(cache) / "antviewer" / f"venv-{hashlib.sha256(bytes(ROOT)).hexdigest()[:12]}"


@contextlib.contextmanager
def only_one_set_up(venv: Path, voice: Terminal) -> Iterator[None]:
    """A second double-click waits for the first. The system frees the lock if its holder dies."""
    venv.parent.mkdir(parents=True, exist_ok=True)
    with venv.with_name(f"{venv.name}.lock").open("w") as lock:
        while True:
            try:
                if sys.platform == "win32":
                    msvcrt = importlib.import_module("msvcrt")
                    msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
                else:
                    fcntl = importlib.import_module("fcntl")
                    fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            except (BlockingIOError, PermissionError):
                voice.wait_a_moment()
        yield


def set_up(voice: Terminal, extra: str = "") -> Path:
    """The Python that has all of antviewer's needs, and those of its `extra`."""
    venv = venv_folder()
    python = venv / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    recipe = (ROOT / "pyproject.toml").read_bytes() + CONSTRAINTS.read_bytes() + bytes(ROOT)
    # Written last, so that a set-up that was interrupted is done again from the start.
    stamp, wanted = venv / "antviewer-ready", hashlib.sha256(recipe).hexdigest()

    def installed() -> list[str]:
        lines = stamp.read_text().splitlines() if stamp.exists() and python.exists() else []
        return lines if lines[:1] == [wanted] else []

    if installed() and extra in installed():
        return python
    with only_one_set_up(venv, voice):
        before = installed()
        if before and extra in before:
            return python
        stamp.unlink(missing_ok=True)
        if not before:
            if importlib.util.find_spec("ensurepip") is None:
                install_packages([f"python3.{sys.version_info[1]}-venv"], voice)
            call([sys.executable, "-m", "venv", "--clear", venv], f"Setting up in {venv}", voice)
        # Relative paths: pip splits a constraint file's path at its spaces.
        command = [
            python,
            "-m",
            "pip",
            "install",
            "-c",
            CONSTRAINTS.relative_to(ROOT),
            "-e",
            f".[{extra}]" if extra else ".",
        ]
        call(command, "Installing Python packages (a few hundred MB, only this once)", voice)
        stamp.write_text("".join(f"{line}\n" for line in (*(before or (wanted, "")), extra)))
    return python


def newer_python() -> str:
    for minor in range(OLDEST_PYTHON[1], 20):
        if found := shutil.which(f"python3.{minor}"):
            return found
    raise SetupError(
        f"it needs Python 3.{OLDEST_PYTHON[1]} or later, and this is {sys.version.split()[0]}."
    )


def become(command: list[str]) -> None:
    if sys.platform == "win32":  # where exec returns to the shell at once
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


def main(words: list[str]) -> None:
    opens_window = not (words and words[0] in COMMANDS) and has_display()
    voice = Desktop() if opens_window and was_double_clicked() else Terminal()
    films = words[:1] == ["render"] or any(word.startswith("--video") for word in words)
    libraries = (
        {**DRAWING_LIBRARIES, **WINDOW_LIBRARIES}
        if opens_window
        else DRAWING_LIBRARIES
        if films
        else {}
    )
    try:
        if sys.version_info < OLDEST_PYTHON:
            become([newer_python(), __file__, *words])
        install_packages(missing_packages(libraries), voice)
        python = set_up(voice)
    except (SetupError, OSError) as error:
        voice.fail(str(error))
        sys.exit(1)
    except KeyboardInterrupt:
        sys.exit("antviewer: the set-up was interrupted; the next start does it again.")
    voice.close()
    os.environ["ANTVIEWER_COMMAND"] = "python3 main.py"
    if isinstance(voice, Desktop):
        words = ["open", "--from-desktop", *words]
    become([str(python), "-P", "-m", "antviewer", *words])


if __name__ == "__main__":
    main(sys.argv[1:])
