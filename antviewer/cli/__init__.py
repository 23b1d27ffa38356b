"""The command line."""

from antviewer.cli.commands import main

__all__ = ["main"]
