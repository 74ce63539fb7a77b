"""Running the metrics that score each frame by itself."""

from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Self

from vqdb.metrics.base import Scores, mean_pooled
from vqdb.video.frames import Frame

Score = Callable[[Frame, Frame, int], dict[str, float]]


class Framewise:
    """A scorer that gives whole frames to its threads, so no value depends on their number."""

    def __init__(self, scores: Sequence[Score], bit_depth: int, tests: int, threads: int) -> None:
        self._scores = scores
        self._bit_depth = bit_depth
        self._columns: list[dict[str, list[float]]] = [defaultdict(list) for _ in range(tests)]
        self._pool = ThreadPoolExecutor(threads)
        self._pending: deque[tuple[int, Future[dict[str, float]]]] = deque()
        # A spare frame keeps the threads busy during a read. With one thread, the two take turns.
        self._most_pending = threads + 1 if threads > 1 else 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._pool.shutdown(cancel_futures=True)

    def add(self, reference: Frame, tests: Sequence[Frame]) -> None:
        for index, test in enumerate(tests):
            self._pending.append((index, self._pool.submit(self._score, reference, test)))
            self._collect(leave=self._most_pending)

    def finish(self) -> list[Scores]:
        self._collect(leave=0)
        return [mean_pooled(columns) for columns in self._columns]

    def _score(self, reference: Frame, test: Frame) -> dict[str, float]:
        values: dict[str, float] = {}
        for score in self._scores:
            values |= score(reference, test, self._bit_depth)
        return values

    def _collect(self, leave: int) -> None:
        while len(self._pending) > leave:
            index, future = self._pending.popleft()
            for column, value in future.result().items():
                self._columns[index][column].append(value)
