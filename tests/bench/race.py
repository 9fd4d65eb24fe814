"""Times ways to do one job against each other, and prints the result as a table."""

import statistics
import sys
import time
from dataclasses import dataclass, field
from typing import Callable, Optional

ROUNDS = 15
FEWEST_ROUNDS = 3
SECONDS_EACH = 8  # past this, and FEWEST_ROUNDS, a runner sits out


@dataclass
class Outcome:
    answer: object
    peak_bytes: Optional[int] = None
    seconds: Optional[float] = None  # a server's own measure, which leaves out its client


@dataclass
class Runner:
    name: str
    run: Optional[Callable[[], Outcome]]  # None for a peer that is not installed
    truth: Optional[int] = None
    stored_bytes: Optional[int] = None
    judge: Optional[Callable[[object], str]] = None  # tells the error of an answer of many rows
    seconds: list[float] = field(default_factory=list)
    spent: float = 0
    outcome: Optional[Outcome] = None

    def take_turn(self):
        start = time.perf_counter()
        self.outcome = self.run()
        elapsed = time.perf_counter() - start
        self.spent += elapsed
        self.seconds.append(self.outcome.seconds or elapsed)

    def has_run_enough(self):
        return len(self.seconds) >= FEWEST_ROUNDS and self.spent > SECONDS_EACH


@dataclass
class Target:
    """`runner` should take from `least` to `most` times as long as `base`."""

    runner: Runner
    base: Runner
    least: float = 0
    most: float = float("inf")

    def is_met(self):
        return self.least <= ratio(self.runner, self.base) <= self.most

    def __str__(self):
        wanted = f"at least {self.least:g}" if self.least else f"at most {self.most:.3g}"
        subject = f"{self.runner.name} / {self.base.name}"
        if not (self.runner.run and self.base.run):
            return f"skipped  {subject}"
        verdict = "met" if self.is_met() else "MISSED"
        return f"{verdict:8} {subject} = {ratio(self.runner, self.base):.2f}, {wanted}"


def ratio(runner, base):
    """The median of the rounds' own ratios, so that a slow spell of the machine cancels."""
    return statistics.median(a / b for a, b in zip(runner.seconds, base.seconds))


def show_progress(text):
    if sys.stderr.isatty():
        print(f"\r\033[K{text}", end="", file=sys.stderr, flush=True)
    elif text:
        print(f"... {text}", file=sys.stderr, flush=True)


def size_text(size):
    if size is None:
        return ""
    return f"{size / 1e6:,.1f} MB" if size >= 1e6 else f"{size:,} B"


def error_text(runner):
    if runner.judge:
        return runner.judge(runner.outcome.answer)
    return f"{float(runner.outcome.answer) / runner.truth - 1:+.3%}" if runner.truth else ""


def table_row(runner, floor):
    if not runner.run:
        return [runner.name, "skipped", "", "", "", ""]
    outcome = runner.outcome
    return [
        runner.name,
        f"{statistics.median(runner.seconds) * 1000:,.2f} ms",
        f"{ratio(runner, floor):.2f}",
        size_text(outcome.peak_bytes),
        error_text(runner),
        size_text(runner.stored_bytes),
    ]


def take_turns(title, runners, rounds=ROUNDS):
    """Each round goes the other way round from the last."""
    for number in range(rounds):
        if number == 0 or sys.stderr.isatty():
            show_progress(f"{title}: round {number + 1} of {rounds}")
        for runner in runners[::-1] if number % 2 else runners:
            if runner.run and not runner.has_run_enough():
                runner.take_turn()
    show_progress("")


def race(title, runners, targets=(), rounds=ROUNDS):
    """The first runner is the floor."""
    take_turns(title, runners, rounds)
    rows = [[title, "time", "ratio", "peak memory", "error", "stored"]]
    rows += [table_row(runner, runners[0]) for runner in runners]
    for name, *cells in rows:
        print(f"{name:58}" + "".join(f"{cell:>13}" for cell in cells).rstrip())
    for target in targets:
        print(f"  {target}")
    print(flush=True)
