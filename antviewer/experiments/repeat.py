"""One experiment on other seeds: what is typical of it?"""

from dataclasses import dataclass

import numpy as np

from antviewer.analysis.tally import Series, Tally
from antviewer.arrays import Floats
from antviewer.experiments.pool import in_order
from antviewer.history.run import Progress, Run
from antviewer.model.world import step_at
from antviewer.scenario.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Band:
    """Deliveries per minute: the 10th, 50th and 90th percentile over `runs` seeds."""

    runs: int
    times: Floats
    low: Floats
    median: Floats
    high: Floats

    def share_inside(self, series: Series) -> float:
        shared = series.times <= self.times[-1]
        times, rates = series.times[shared], series.per_minute[0, shared]
        inside = (rates >= np.interp(times, self.times, self.low)) & (
            rates <= np.interp(times, self.times, self.high)
        )
        return float(inside.mean()) if len(inside) else 1.0


def repeat(scenario: Scenario, seconds: float, seeds: int, jobs: int, progress: Progress) -> Band:
    """On the seeds that follow the scenario's own."""

    def deliveries(number: int, check: Progress) -> Floats:
        run = Run.start(scenario.reseeded(number))
        run.advance_to(step_at(max(seconds, 60)), check)
        series = Tally().series(run.frame().record)
        return np.vstack((series.times, series.per_minute[0]))

    runs = np.array(in_order(deliveries, range(1, seeds + 1), jobs, progress))
    low, median, high = np.percentile(runs[:, 1], (10, 50, 90), axis=0)
    return Band(seeds, runs[0, 0], low, median, high)
