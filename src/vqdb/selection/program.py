"""Selection as an integer linear program, solved by HiGHS through SciPy.

Candidates that lie in the same cell of every rule and histogram are interchangeable, so one integer
variable counts how many of them are chosen. Uniformity is a sum of concave functions of the bin
counts: each bin has a variable in 0..1 for each further member, weighted by what that member gains.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

from vqdb.core.errors import VqdbError, log
from vqdb.selection.candidates import Floats, Indices
from vqdb.selection.histograms import Histograms
from vqdb.selection.rules import Rule

_INFEASIBLE = 2
# The work that a second of the time limit buys. It is set low, so that slow machines keep to it.
_KINDS_PER_SECOND = 40
_NODE_ENTRIES_PER_SECOND = 200_000  # a node costs about in proportion to the matrix's entries
_LEAST_KINDS = 200
_CLOCK_FACTOR = 10


class Solution(NamedTuple):
    """The best set found, if any, and a bound on the mean uniformity of any set."""

    chosen: list[int] | None
    bound: float
    infeasible: bool


class _Block(NamedTuple):
    """Equations `members @ x = tallies @ y` for further variables y, with their limits."""

    members: sparse.csr_array
    tallies: sparse.csr_array
    lower: Floats | Indices
    upper: Floats | Indices
    gains: Floats


class Program:
    """Choose `count` candidates within the rules; given histograms, as uniformly as possible."""

    def __init__(
        self, rules: Sequence[Rule], count: int, histograms: Histograms | None = None
    ) -> None:
        features = [] if histograms is None else list(histograms.cells.T)
        cells = np.column_stack([*(rule.cells for rule in rules), *features])
        _, first, self._kinds, sizes = np.unique(
            cells, axis=0, return_index=True, return_inverse=True, return_counts=True
        )
        everyone = Rule("count", np.zeros(len(cells), np.intp), *np.full((2, 1), count))
        blocks = [_rule_block(rule, first) for rule in (everyone, *rules)]
        if histograms is not None:
            blocks += [_histogram_block(cells, first, histograms, count) for cells in features]
        members, tallies, lower, upper, gains = zip(*blocks, strict=True)
        matrix = sparse.hstack([sparse.vstack(members), -sparse.block_diag(tallies)], format="csc")
        self._matrix = matrix
        self._lower = np.concatenate([0 * sizes, *lower])
        self._upper = np.concatenate([sizes, *upper], dtype=np.float64)
        # Scaled so that a member's gain is near 1, well above the solver's tolerances.
        self._costs = -count * np.concatenate([0 * sizes, *gains])
        self._scale = -count * max(len(features), 1)
        self._counted = np.arange(len(self._costs)) < len(sizes)

    def complete(self) -> list[int] | None:
        """Any set within the rules, or None if there is none. For rules that are easy to decide."""
        return self._branch(self._upper, {}).chosen

    def search(self, seconds: float) -> Solution:
        """The best set that a fixed amount of work finds, so the same on every run.

        The linear relaxation prices each kind of candidate. If there are more kinds than the work
        allows, the dearest are left out; a set with one of those is worse than the relaxation by
        at least its price, so the bound still covers every set.
        """
        relaxed = linprog(
            self._costs,
            A_eq=self._matrix,
            b_eq=np.zeros(self._matrix.shape[0]),
            bounds=np.column_stack([self._lower, self._upper]),
            method="highs-ds",
        )
        if not relaxed.success:
            return Solution(None, np.inf, relaxed.status == _INFEASIBLE)
        prices = relaxed.lower.marginals.round(9)
        unused = np.flatnonzero(self._counted & (relaxed.x < 1e-9))
        # Equal prices are shuffled, since kinds are sorted and the first ones are all alike.
        unused = np.random.default_rng(0).permutation(unused)
        unused = unused[np.argsort(prices[unused], kind="stable")]
        left_out = unused[_LEAST_KINDS + int(seconds * _KINDS_PER_SECOND) :]
        upper = self._upper.copy()
        upper[left_out] = 0
        entries = self._matrix[:, upper > 0].nnz
        limits = {
            "node_limit": min(1 + int(seconds * _NODE_ENTRIES_PER_SECOND / entries), 10**9),
            "time_limit": _CLOCK_FACTOR * max(seconds, 6),
        }
        chosen, bound, infeasible = self._branch(upper, limits)
        if left_out.size:
            bound = max(bound, (relaxed.fun + prices[left_out[0]]) / self._scale)
        return Solution(
            chosen, min(bound, relaxed.fun / self._scale), infeasible and not left_out.size
        )

    def _branch(self, upper: Floats, limits: dict[str, float]) -> Solution:
        result = milp(
            self._costs,
            integrality=self._counted,
            bounds=Bounds(self._lower, upper),
            constraints=LinearConstraint(self._matrix, 0, 0),
            options={"mip_rel_gap": 0, **limits},
        )
        if "Time limit" in result.message:
            log.warning(
                "The search ran far past its time limit and was stopped by the clock, so another"
                " run may choose other sources."
            )
        chosen = None if result.x is None else self._members(np.rint(result.x[self._counted]))
        bound = np.inf if result.mip_dual_bound is None else result.mip_dual_bound / self._scale
        return Solution(chosen, bound, result.status == _INFEASIBLE)

    def _members(self, numbers: Floats) -> list[int]:
        """The first candidates of each kind."""
        return sorted(
            int(member)
            for kind in np.flatnonzero(numbers)
            for member in np.flatnonzero(self._kinds == kind)[: int(numbers[kind])]
        )


def conflict(rules: Sequence[Rule], count: int, seconds: float) -> VqdbError:
    """The error for rules that cannot all hold. It leaves out those that play no part."""
    needed = list(rules)
    for rule in rules:
        others = [other for other in needed if other is not rule]
        if others and Program(others, count).search(seconds / len(rules)).infeasible:
            needed = others
    names = "; ".join(dict.fromkeys(rule.name for rule in needed))
    return VqdbError(
        f"No {count} of the {len(rules[0].cells)} candidates meet all of this: {names}. Relax a"
        " constraint, change the count or add candidates."
    )


def _incidence(cells: Indices, size: int) -> sparse.csr_array:
    """A matrix (size, len(cells)) with a 1 in each column's cell."""
    inside = np.flatnonzero(cells >= 0)
    return sparse.csr_array((np.ones(len(inside)), (cells[inside], inside)), (size, len(cells)))


def _rule_block(rule: Rule, first: Indices) -> _Block:
    size = len(rule.lower)
    tallies = _incidence(np.arange(size), size)
    if rule.cumulative:  # a cell holds the difference of two running totals
        tallies -= sparse.eye_array(size, k=-1)
    members = _incidence(rule.cells[first], size)
    return _Block(members, tallies, rule.lower, rule.upper, np.zeros(size))


def _histogram_block(cells: Indices, first: Indices, histograms: Histograms, count: int) -> _Block:
    bins = histograms.bins
    room = np.bincount(cells[cells >= 0], minlength=bins).clip(max=count)
    gains = np.concatenate([histograms.gains[:members] for members in room])
    tallies = _incidence(np.repeat(np.arange(bins), room), bins)
    return _Block(_incidence(cells[first], bins), tallies, 0 * gains, np.ones_like(gains), gains)
