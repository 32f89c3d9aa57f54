#!/usr/bin/env python3
"""Times `gridtap check` on Green Button feeds of 5 and 50 MB.

    python3 benches/green_button.py target/release/gridtap

It exits with 1 if a 50 MB feed takes 2 seconds or 400 MB, or if time grows faster than size.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

SIZES_MB = (5, 50)
MAX_SECONDS = 2.0
MAX_MEMORY_MB = 400
# Ten times the size may cost a little more than ten times the time, since it outgrows the caches.
MAX_GROWTH = 15.0

POINT = "https://data.harbour-power.example/espi/1_1/resource/Subscription/41/UsagePoint/7"
START = 1_600_000_000


@dataclass(frozen=True)
class Shape:
    name: str
    entry: Callable[[int], str]
    failing: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Run:
    seconds: float
    memory_mb: float


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("binary", type=Path, help="a release build of gridtap")
    parser.add_argument("--runs", type=int, default=3, help="runs of each feed; the median is shown")
    options = parser.parse_args()

    shapes = [
        Shape("intervals", interval_block),
        Shape("summaries", summary),
        Shape("failing summaries", faulty_summary, frozenset({"EU_FB15_DE_005", "EU_FB15_DE_018"})),
    ]
    print(f"{'feed':<18} {'MB':>4} {'entries':>8} {'seconds':>8} {'peak MB':>8} {'growth':>7}")
    met = [measure_shape(options.binary.resolve(), shape, options.runs) for shape in shapes]
    print("all targets met" if all(met) else "TARGET MISSED")
    return 0 if all(met) else 1


def measure_shape(binary: Path, shape: Shape, count: int) -> bool:
    """Prints a line for each size, and says whether the largest met the targets."""
    medians: list[Run] = []
    for size in SIZES_MB:
        with tempfile.TemporaryDirectory() as folder:
            feed = Path(folder, "feed.xml")
            entries = write_feed(feed, shape, size * 1_000_000)
            runs = sorted((check(binary, feed, shape) for _ in range(count)), key=lambda run: run.seconds)
        run = Run(runs[count // 2].seconds, max(run.memory_mb for run in runs))
        medians.append(run)
        growth = run.seconds / medians[0].seconds
        print(f"{shape.name:<18} {size:>4} {entries:>8} {run.seconds:>8.2f} {run.memory_mb:>8.0f} {growth:>6.1f}x")
    return run.seconds < MAX_SECONDS and run.memory_mb < MAX_MEMORY_MB and growth < MAX_GROWTH


def check(binary: Path, feed: Path, shape: Shape) -> Run:
    report = feed.with_name("report.json")
    started = time.perf_counter()
    command = [binary, "check", feed, "--format", "json", "--output", report]
    process = subprocess.Popen(command, cwd=feed.parent, stderr=subprocess.DEVNULL)
    _, _, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - started

    if not report.exists():
        sys.exit(f"{binary} wrote no report; run `gridtap check` on a feed to see why")
    # A run that judged less than the whole feed would be quick for the wrong reason.
    outcomes = {case["id"]: case["outcome"] for case in json.loads(report.read_text())["cases"]}
    tests = [f"EU_FB15_DE_{number:03}" for number in range(1, 22)]
    if outcomes != {test: "fail" if test in shape.failing else "pass" for test in tests}:
        sys.exit(f"unexpected verdicts on the feed of {shape.name}: {outcomes}")
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return Run(seconds, usage.ru_maxrss * bytes_per_unit / 1e6)


def write_feed(path: Path, shape: Shape, size: int) -> int:
    """Writes without indentation, which packs the most elements into the size."""
    entries = 0
    with path.open("w", encoding="utf-8") as file:
        written = file.write('<feed xmlns="http://www.w3.org/2005/Atom">')
        written += file.write(entry(POINT, "UsagePoint", "") + summary(0))
        while written < size:
            entries += 1
            written += file.write(shape.entry(entries))
        file.write("</feed>\n")
    return entries


def interval_block(day: int) -> str:
    readings = "".join(
        f"<IntervalReading><timePeriod><duration>900</duration><start>{START + day * 86400 + quarter * 900}</start>"
        f"</timePeriod><value>{(day + quarter * 37) % 900}</value></IntervalReading>"
        for quarter in range(96)
    )
    return entry(f"{POINT}/MeterReading/1/IntervalBlock/{day}", "IntervalBlock", readings)


def summary(number: int) -> str:
    amount = f"<powerOfTenMultiplier>0</powerOfTenMultiplier><timeStamp>{START}</timeStamp><uom>72</uom><value>{number}</value>"
    content = (
        f"<billingPeriod><duration>2592000</duration><start>{START}</start></billingPeriod>"
        f"<overallConsumptionLastPeriod>{amount}</overallConsumptionLastPeriod>"
        f"<currentBillingPeriodOverAllConsumption>{amount}</currentBillingPeriodOverAllConsumption>"
        f"<qualityOfReading>14</qualityOfReading><statusTimeStamp>{START}</statusTimeStamp>"
    )
    return entry(f"{POINT}/UsageSummary/{number}", "UsageSummary", content)


def faulty_summary(_number: int) -> str:
    """Every one has the same self link, and lacks an element."""
    return summary(1).replace("<qualityOfReading>14</qualityOfReading>", "")


def entry(href: str, kind: str, content: str) -> str:
    return (
        f"<entry><id>{uuid.uuid5(uuid.NAMESPACE_URL, href).urn}</id><title>{kind}</title>"
        f'<link rel="self" href="{href}"/><link rel="up" href="{href.rpartition("/")[0]}"/>'
        f'<link rel="related" href="{POINT}"/>'
        "<published>2026-05-01T00:00:00Z</published><updated>2026-05-01T00:00:00Z</updated>"
        f'<content><{kind} xmlns="http://naesb.org/espi">{content}</{kind}></content></entry>'
    )


if __name__ == "__main__":
    sys.exit(main())
