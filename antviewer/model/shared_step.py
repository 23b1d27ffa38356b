"""One step of a large colony, on several cores."""

from collections.abc import Iterator
from functools import partial

from antviewer.arrays import Records
from antviewer.model.fields.protocol import FieldState
from antviewer.model.machinery.threads import share_out, thread_count
from antviewer.model.rules import Rules
from antviewer.model.stepping import Workspace, lay_marks, settle, walk

FEWEST_ANTS = 3000
"""With fewer, handing out the work costs more than it saves."""
_MOST_PARTS_PER_THREAD, _FEWEST_GROUPS = 16, 6


def _spans(groups: int, threads: int) -> Iterator[tuple[int, int]]:
    """Long ones first, since each call costs; short ones last, so that the threads end together."""
    shortest, first = max(_FEWEST_GROUPS, groups // (threads * _MOST_PARTS_PER_THREAD)), 0
    while first < groups:
        end = min(groups, first + max(shortest, (groups - first) // (2 * threads)))
        yield first, end
        first = end


def run_step(
    space: Workspace,
    rules: Rules,
    nest_field: FieldState,
    food_field: FieldState,
    step: int,
    arrivals: Records,
    census: Records,
) -> int:
    """Returns the number of arrivals."""
    threads = thread_count()

    def walk_span(span: tuple[int, int]) -> None:
        walk(
            space._replace(scratch=space.scratch.copy()),
            rules,
            nest_field,
            food_field,
            step,
            *span,
        )

    share_out([partial(walk_span, span) for span in _spans(len(space.counts), threads)], threads)
    share_out(
        [
            partial(lay_marks, space, nest_field, False),
            partial(lay_marks, space, food_field, True),
        ],
        threads,
    )
    return settle(space, rules, step, arrivals, census)[0]
