"""Carries out a batch in a folder, from which it can be resumed.

`sweep.json` says which batch the folder belongs to. `runs.jsonl` gains a line as each run ends.
"""

import json
from collections.abc import Generator, Iterable, Mapping
from contextlib import closing
from pathlib import Path

from antviewer import __version__
from antviewer.errors import InputError
from antviewer.experiments.sweep.batch import Batch, Measure, Row
from antviewer.experiments.sweep.cluster import run_on_cluster
from antviewer.experiments.sweep.local import run_here
from antviewer.files import write_text
from antviewer.history.run import Progress


class Logbook:
    def __init__(
        self,
        folder: Path,
        kind: str,
        parts: Mapping[str, object],
        outputs: Iterable[str] = (),
        formerly: Iterable[Mapping[str, object]] = (),
    ) -> None:
        """Refuses a folder that belongs to other `parts`, or has `outputs` of unknown origin.

        `formerly` has what else each earlier version that gave the same rows would have written.
        """
        self._log, path = folder / "runs.jsonl", folder / "sweep.json"
        text = json.dumps({"antviewer": __version__, **parts}, default=str)
        if not path.exists():
            if self._log.exists() or any((folder / name).exists() for name in outputs):
                raise InputError(
                    f"{folder} holds results that are not this {kind}'s; choose another folder"
                )
            write_text(path, text)
            return
        try:
            there = dict(json.loads(path.read_bytes()))
        except (ValueError, TypeError):
            there = {}
        ours = json.loads(text)
        ours |= next((each for each in formerly if each["antviewer"] == there.get("antviewer")), {})
        if differing := [name for name, part in ours.items() if there.get(name) != part]:
            raise InputError(
                f"{folder} holds another {kind} (it differs in: {', '.join(differing)}); "
                "choose another folder"
            )

    def read(self) -> dict[int, Row]:
        rows = {}
        for line in self._log.read_bytes().splitlines() if self._log.exists() else ():
            try:
                index, row = json.loads(line)
            except (ValueError, TypeError):  # cut short; that run is done again
                continue
            rows[index] = row
        return rows

    def run(
        self, batch: Batch, measure: Measure, jobs: int, scheduler: str | None, progress: Progress
    ) -> Generator[tuple[int, Row | BaseException], None, None]:
        """The index and outcome of each run that the log lacks, as it ends."""
        done = self.read()
        to_do, ended = [index for index in range(batch.runs) if index not in done], len(done)

        def report(under_way: float = 0) -> None:
            progress((ended + under_way) / batch.runs)

        outcomes = (
            run_on_cluster(batch, measure, to_do, scheduler)
            if scheduler
            else run_here(batch, measure, to_do, jobs, report)
        )
        with closing(outcomes), self._log.open("a", encoding="utf-8") as log:
            report()
            for index, outcome in outcomes:
                if not isinstance(outcome, BaseException):
                    # The line break leads, so that a line cut short by a kill spoils only itself.
                    log.write("\n" + json.dumps([index, outcome]))
                    log.flush()
                ended += 1
                yield index, outcome
                if scheduler:
                    report()
