"""Which runs a sweep consists of, in a fixed order."""

import itertools
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Self

from antviewer.errors import InputError
from antviewer.history.run import Progress, no_progress
from antviewer.scenario import quantities
from antviewer.scenario.colonies import COLONY_KEYS
from antviewer.scenario.keys import canonical
from antviewer.scenario.reference_fields import unit_of
from antviewer.scenario.scenario import Scenario
from antviewer.scenario.typed import field_of, is_text, tidy, value_for, value_of, value_text

MOST_COMBINATIONS, MOST_RUNS = 10_000, 1_000_000
_LIKE_ONE_NUMBER = re.compile(r"(?!0\d).*,0\d\d")  # 1,000 and 0,005, but not 025,050


def values_of(key: str, text: str) -> tuple[Any, ...]:
    """`a,b,c`, or `start:stop:step`, which includes `stop` if a step lands on it."""
    parts = [part.strip() for part in _split(text)]
    is_a_time = re.fullmatch(r"\d+:[0-5]\d", text) and _unit_of(key) == "s"
    if ":" in text and len(parts) == 1 and not (is_text(key) or is_a_time or "=" in text):
        return _range(key, text)
    if "" in parts:
        raise InputError(f"--vary {key}={text}: a value is missing")
    neighbours = map(",".join, itertools.pairwise(parts))
    if not is_text(key) and any(map(_LIKE_ONE_NUMBER.fullmatch, neighbours)):
        raise InputError(
            f"--vary {key}={text}: is ambiguous, since commas part the values; write 1000 for "
            "1,000 and 0.005 for 0,005"
        )
    listed = [_value(key, part) for part in parts]
    if len({value_text(value) for value in listed}) < len(listed):
        raise InputError(f"--vary {key}={text}: a value is given twice")
    return tuple(listed)


def _split(text: str) -> Iterator[str]:
    """At the commas that are outside quotes and brackets."""
    depth = start = 0
    for sign in re.finditer(r"""(?<!\w)(?:"(?:\\.|[^"\\])*"|'[^']*')|[][(){},]""", text):
        depth += (sign[0] in "[({") - (sign[0] in "])}")
        if sign[0] == "," and depth <= 0:
            yield text[start : sign.start()]
            start = sign.end()
    yield text[start:]


def _unit_of(key: str) -> str:
    return unit_of(field) if (field := field_of(key)) else ""


def _value(key: str, text: str) -> object:
    """In the key's own unit, so that the results have numbers to plot against."""
    value = value_for(key, text)
    if isinstance(value, int | list | dict) or type(value) is float:
        return value
    try:
        converted = value_of(key, text)
    except ValueError as error:
        raise InputError(f"--vary {key}: {error} (got '{text}')") from None
    return tidy(converted)


def _bound(key: str, text: str) -> Decimal:
    """A decimal, so that 0.1 · 3 is 0.3. A step may be negative, so no limits apply."""
    field = field_of(key)
    is_whole = field is not None and field.annotation is not float
    unit = _unit_of(key) or ("" if is_whole else quantities.SHARE)
    return Decimal(str(quantities.number(text, unit, whole=is_whole)))


def _range(key: str, text: str) -> tuple[float, ...]:
    form = f"--vary {key}={text}: a range is start:stop:step, three finite numbers"
    try:
        numbers = [_bound(key, part) for part in text.split(":")]
    except ValueError as error:
        raise InputError(f"{form}; each {error}") from None
    if len(numbers) != 3 or not all(map(math.isfinite, numbers)):
        raise InputError(form)
    start, stop, step = numbers
    if float(step) == 0:
        raise InputError(f"--vary {key}={text}: the step is zero")
    count = math.floor((stop - start) / step) + 1
    if count < 1:
        raise InputError(f"--vary {key}={text}: the range is empty")
    if count > MOST_COMBINATIONS:
        raise InputError(
            f"--vary {key}={text}: the range has more than {MOST_COMBINATIONS:,} values"
        )
    values = (start + index * step for index in range(count))
    return tuple(
        int(value) if value == value.to_integral_value() else float(value) for value in values
    )


@dataclass(frozen=True)
class Plan:
    """The last key varies fastest, and the seed faster still.

    Every combination gets the same seeds.
    """

    scenario: Scenario
    keys: tuple[str, ...]
    combinations: tuple[tuple[Any, ...], ...]
    seeds: int
    kept: tuple[str, ...] = ()  # keys of the scenario that a varied colony must not set

    @classmethod
    def of(
        cls,
        scenario: Scenario,
        varied: Mapping[str, str],
        seeds: int,
        set_keys: Iterable[str] = (),
        progress: Progress = no_progress,
    ) -> Self:
        """Refuses now what would fail later. `set_keys` were set by hand in the `scenario`."""
        if scenario.side:
            raise InputError("a sweep takes one scenario, and this has sides; use --vary for them")
        if "seed" in varied:
            raise InputError("--vary seed: use --seeds N, and --set seed=… for the first")
        if seeds < 1:
            raise InputError(f"--seeds: must be at least 1 (got {seeds})")
        values = [values_of(key, text) for key, text in varied.items()]
        count = math.prod(map(len, values))
        if count > MOST_COMBINATIONS or count * seeds > MOST_RUNS:
            raise InputError(
                f"a sweep can have {MOST_COMBINATIONS:,} combinations and {MOST_RUNS:,} runs; "
                f"this has {count:,} and {count * seeds:,}"
            )
        varied_keys = set(map(canonical, varied))
        kept = {*map(canonical, set_keys)} & {*COLONY_KEYS} if "colony" in varied_keys else set()
        combinations = tuple(itertools.product(*values))
        plan = cls(scenario, tuple(varied), combinations, seeds, tuple(sorted(kept - varied_keys)))
        for index in range(0, plan.runs, seeds):
            progress(index / plan.runs)
            plan.scenario_of(index)
        return plan

    @property
    def runs(self) -> int:
        return len(self.combinations) * self.seeds

    def settings_of(self, index: int) -> dict[str, Any]:
        combination, number = divmod(index, self.seeds)
        return dict(zip(self.keys, self.combinations[combination], strict=True)) | {
            "seed": self.scenario.reseeded(number).seed
        }

    def scenario_of(self, index: int) -> Scenario:
        kept = {key: self.scenario.value_of(key) for key in self.kept}
        return self.scenario.overridden(kept | self.settings_of(index))

    def describe(self, index: int) -> str:
        return ", ".join(
            f"{key}={value_text(value)}" for key, value in self.settings_of(index).items()
        )
