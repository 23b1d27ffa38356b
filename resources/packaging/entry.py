"""Where the bundle starts."""

import os
import sys

from antviewer.cli import main

words = sys.argv[1:]
if sys.stderr is None:  # Windows gives a program without a console none
    sys.stdout = sys.stderr = open(os.devnull, "w")  # noqa: SIM115, PTH123
is_double_click = len(words) <= 1 and all(word.endswith((".antrun", ".toml")) for word in words)
main(["open", "--from-desktop", *words] if is_double_click and not sys.stderr.isatty() else words)
