"""A plan, its folder and its results."""

from contextlib import closing
from pathlib import Path

from antviewer.experiments.sweep.logbook import Logbook
from antviewer.experiments.sweep.measures import measure
from antviewer.experiments.sweep.plan import Plan
from antviewer.experiments.sweep.plot import plot_sweep
from antviewer.experiments.sweep.results import Results
from antviewer.files import check_writable, make_folder
from antviewer.history.run import Progress

RESULTS = "results.csv"


class Sweep:
    def __init__(self, plan: Plan, folder: Path) -> None:
        self.plan, self._folder = plan, folder
        make_folder(folder)
        check_writable(folder / RESULTS)
        parts = {
            "scenario": plan.scenario.to_toml(),
            "keys": plan.keys,
            "values": plan.combinations,
            "seeds": plan.seeds,
            "kept keys": plan.kept or None,
        }
        without_gates = plan.scenario.model_copy(update={"gate": ()}).to_toml()
        formerly = [{"antviewer": "0.1.0", "scenario": without_gates}]
        self._logbook = Logbook(folder, "sweep", parts, [RESULTS], formerly)
        self.results = Results(plan, self._logbook.read())

    def run(self, jobs: int, scheduler: str | None, progress: Progress) -> None:
        with closing(self._logbook.run(self.plan, measure, jobs, scheduler, progress)) as outcomes:
            for index, outcome in outcomes:
                self.results.note(index, outcome)

    def write_results(self) -> None:
        self.results.write_table(self._folder / RESULTS)
        plot_sweep(self.results, self._folder / "results.png", self._folder / "results.pdf")
