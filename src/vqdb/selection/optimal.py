"""The most uniform set within the rules, by a search whose work is counted and not timed.

Good sets come first, from exchanges on the greedy set and on the rounded linear relaxation. Branch
and bound then closes the gap as far as the work allows. So every run takes the same steps.
"""

from collections.abc import Sequence

import numpy as np

from vqdb.core.errors import VqdbError, log
from vqdb.core.wording import setting
from vqdb.selection.histograms import Histograms
from vqdb.selection.program import Program, Solution
from vqdb.selection.rules import Rule

_PROVED = 1e-6  # the solver's tolerance
_MOST_ROUNDS = 10
# What a second of the time limit buys, by the entries of the program's matrix. Both are set low,
# so that a slow machine keeps to the limit too.
_ENTRIES_PER_SECOND = 250
_NODE_WORK_PER_SECOND = 4e8  # a node counts as the square of the entries
_ALWAYS_TRIED = 3000
_CLOCK_FACTOR = 10


def optimise(
    rules: Sequence[Rule], histograms: Histograms, greedy: list[int], seconds: float
) -> tuple[list[int], float]:
    """The best set found, and by how much its mean uniformity may fall short of the optimum."""

    def merit(chosen: list[int] | None) -> float:
        allowed = chosen and all(rule.holds(chosen) for rule in rules)
        return histograms.mean_uniformity(chosen) if chosen and allowed else -np.inf

    program = Program(rules, len(greedy), histograms)
    solution = program.relax()
    bound = solution.bound
    starts = [start for start in (greedy, solution.chosen) if start]
    best = max((_exchange(start, rules, histograms) for start in starts), key=merit)
    if not solution.infeasible and bound - merit(best) > _PROVED:
        solution = _branch(program, seconds)
        bound = min(bound, solution.bound)
        best = max(best, solution.chosen or best, key=merit)

    if merit(best) == -np.inf:
        if solution.infeasible:
            raise conflict(rules, len(greedy), seconds)
        raise VqdbError(
            "the search found no set that passes every K-S test, and no proof that there is none."
            f" Raise {setting('selection.time_limit')}, or leave out"
            f" {setting('selection.representative')}."
        )
    if (gap := min(bound, 1.0) - merit(best)) > _PROVED:
        log.warning("not proved optimal: the mean uniformity is within %.2g of the best.", gap)
        return best, gap
    log.info("proved optimal: no allowed set has a higher mean uniformity.")
    return best, 0.0


def conflict(rules: Sequence[Rule], count: int, seconds: float) -> VqdbError:
    """The error for rules that cannot all hold. It leaves out those that play no part."""
    needed = list(rules)
    for rule in rules:
        if others := [other for other in needed if other is not rule]:
            program = Program(others, count)
            if program.relax().infeasible or _branch(program, seconds / len(rules)).infeasible:
                needed = others
    names = "; ".join(dict.fromkeys(rule.name for rule in needed))
    return VqdbError(
        f"no {count} of the {len(rules[0].cells)} candidates meet all of this: {names}. Relax a"
        " constraint, change the count or add candidates."
    )


def _branch(program: Program, seconds: float) -> Solution:
    if program.entries > _ALWAYS_TRIED + seconds * _ENTRIES_PER_SECOND:
        return Solution(None, np.inf, infeasible=False)
    nodes = min(1 + seconds * _NODE_WORK_PER_SECOND / program.entries**2, 1000 * seconds + 1, 1e9)
    return program.solve(int(nodes), _CLOCK_FACTOR * max(seconds, 6))


def _exchange(start: list[int], rules: Sequence[Rule], histograms: Histograms) -> list[int]:
    """Put in each member's place whoever breaks the rules least, and then adds most uniformity."""
    chosen = list(start)
    for _ in range(_MOST_ROUNDS):
        before = list(chosen)
        for place, member in enumerate(before):
            others = chosen[:place] + chosen[place + 1 :]
            breach = np.sum([rule.breach_of_each(others) for rule in rules], axis=0)
            breach[others] = breach.max() + 1
            gain = histograms.gain_of_each(others).sum(axis=1)
            least = np.flatnonzero(breach == breach.min())
            best = least[gain[least] == gain[least].max()]
            chosen[place] = member if member in best else int(best[0])
        if chosen == before:
            break
    return sorted(chosen)
