"""Turns one run's timings into the ratios of reports/benchmarks.md."""

from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path

import numpy as np

from pyverify import kernels

# (what is compared, ours, the peer, the target for peer time / our time)
RATIOS = [
    ("Horner against `numpy.polyval`, degree 30", "degree 30: plain", "degree 30: numpy", 15),
    ("Horner against a cache-blocked Numba loop", "degree 30: plain", "degree 30: numba", 2),
    (
        "Compensated Horner against `numpy.polyval`",
        "degree 30: compensated",
        "degree 30: numpy",
        2.5,
    ),
    ("The enclosure against `numpy.polyval`", "degree 30: enclosure", "degree 30: numpy", None),
    ("Horner's share of the FMA peak, degree 360", "degree 360: plain", "degree 360: peak", 0.8),
    ("Two threads against one, degree 360", "degree 360: two threads", "degree 360: plain", None),
]
PEERS = ("numpy", "numba")

METHOD = """\
## Method

`make bench` writes this page from one run of pytest-benchmark. A time is the fastest of its rounds,
on one thread unless the row says otherwise. A ratio is the peer's time over ours.

Polynomials are evaluated at 2^20 points, through the public functions, so the times include the
input checks and the allocation of the result. The Numba loop uses FMA, and runs Horner's recursion
over blocks of points that fit the first-level cache; the best of several block sizes counts. The
peak is twelve independent chains of FMAs on registers, at the same vector width, for as many FMAs
as Horner needs. The targets were set for AVX-512.

Memory is the peak that `tracemalloc` sees during one call, less the result. Plain Horner allocates
nothing in C.
"""


def _duration(seconds):
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6), ("ns", 1e-9)):
        if seconds >= size or unit == "ns":
            return f"{_figure(seconds / size)} {unit}"


def _figure(value):
    return np.format_float_positional(value, precision=3, fractional=False, trim="-")


def _processor():
    lines = Path("/proc/cpuinfo").read_text().splitlines() if Path("/proc/cpuinfo").exists() else []
    return next((line.split(":")[1].strip() for line in lines if "model name" in line), "unknown")


@dataclass
class Summary:
    seconds: dict = field(default_factory=dict)
    extra_bytes: dict = field(default_factory=dict)

    def best(self, name):
        """A name may have been timed in several variants, as `name/variant`."""
        return min(
            (s for key, s in self.seconds.items() if key.split("/")[0] == name), default=None
        )

    def is_complete(self):
        return self.extra_bytes and all(self.best(n) for row in RATIOS for n in row[1:3])

    def _ratio_rows(self):
        for title, ours, peer, target in RATIOS:
            ratio = self.best(peer) / self.best(ours)
            goal = f"{target}, {'met' if ratio >= target else '**missed**'}" if target else ""
            times = f"{_duration(self.best(ours))} | {_duration(self.best(peer))}"
            yield f"| {title} | {times} | {_figure(ratio)} | {goal} |"

    def write(self, path):
        peers = ", ".join(f"{name} {version(name)}" for name in PEERS)
        lines = [
            "# Benchmarks",
            "",
            f"{_processor()}, {kernels.thread_count()} cores, {kernels.instruction_set()},"
            f" {kernels.compiler()}; {peers}.",
            "",
            "| comparison | pyverify | peer | ratio | target |",
            "|---|--:|--:|--:|---|",
            *self._ratio_rows(),
            "",
            "| memory beyond the result | at the size above | at ten times the size |",
            "|---|--:|--:|",
            *(
                f"| {name} | {small / 1024:.0f} KiB | {large / 1024:.0f} KiB |"
                for name, (small, large) in self.extra_bytes.items()
            ),
            "",
            METHOD,
        ]
        path.write_text("\n".join(lines), encoding="utf-8")
