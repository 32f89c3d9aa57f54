#!/usr/bin/env python3
"""Times `gridtap check` on Green Button feeds of 5 and 50 MB, with every block that they show.

    python3 benches/green_button.py target/release/gridtap

It exits with 1 if a 50 MB feed takes 3 seconds or 400 MB, or if time grows faster than size.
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
MAX_SECONDS = 3.0
MAX_MEMORY_MB = 400
# Ten times the size may cost a little more than ten times the time, since it outgrows the caches.
MAX_GROWTH = 15.0

POINT = "https://data.harbour-power.example/espi/1_1/resource/Subscription/41/UsagePoint/7"
METER = f"{POINT}/MeterReading/1"
READING_TYPE = "https://data.harbour-power.example/espi/1_1/resource/ReadingType/1"
LOCAL_TIME = "https://data.harbour-power.example/espi/1_1/resource/LocalTimeParameters/1"
START = 1_600_000_000
# The tests of FB_01, FB_04, FB_05, FB_12 and FB_15.
TESTS = 25 + 43 + 2 + 2 + 21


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
    parser.add_argument("--sizes", type=int, nargs=2, default=SIZES_MB, metavar="MB", help="two sizes, a tenfold apart")
    options = parser.parse_args()

    shapes = [
        Shape("intervals", interval_block),
        Shape("single readings", single_reading),
        Shape("summaries", summary),
        Shape("failing summaries", faulty_summary, frozenset({"EU_FB01_DE_005", "EU_FB15_DE_005", "EU_FB15_DE_018"})),
    ]
    print(f"{'feed':<18} {'MB':>4} {'entries':>8} {'seconds':>8} {'peak MB':>8} {'growth':>7}")
    met = [measure_shape(options.binary.resolve(), shape, options.sizes, options.runs) for shape in shapes]
    print("all targets met" if all(met) else "TARGET MISSED")
    return 0 if all(met) else 1


def measure_shape(binary: Path, shape: Shape, sizes: list[int], count: int) -> bool:
    """Prints a line for each size, and says whether the largest met the targets."""
    medians: list[Run] = []
    for size in sizes:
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
    judged = {test: outcome for test, outcome in outcomes.items() if outcome != "unseen"}
    missed = {test for test, outcome in judged.items() if outcome != "pass"}
    if len(judged) != TESTS or missed != shape.failing:
        sys.exit(f"on the feed of {shape.name}, {len(judged)} of {TESTS} tests ran and these missed: {sorted(missed)}")
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return Run(seconds, usage.ru_maxrss * bytes_per_unit / 1e6)


def write_feed(path: Path, shape: Shape, size: int) -> int:
    """Writes without indentation, which packs the most elements into the size."""
    entries = 0
    with path.open("w", encoding="utf-8") as file:
        written = file.write(feed_start() + interval_block(0) + summary(0))
        while written < size:
            entries += 1
            written += file.write(shape.entry(entries))
        file.write("</feed>\n")
    return entries


def feed_start() -> str:
    """The feed's own elements, and the entries that intervals and summaries belong to."""
    local_time = elements(dstEndRule="B40E2000", dstOffset=3600, dstStartRule="360E2000", tzOffset=-14400)
    codes = elements(accumulationBehaviour=4, commodity=1, currency=124, flowDirection=1, intervalLength=900)
    codes += elements(kind=12, phase=769, powerOfTenMultiplier=0, uom=72)
    return (
        f'<feed xmlns="http://www.w3.org/2005/Atom"><id>{uuid.uuid5(uuid.NAMESPACE_URL, "feed").urn}</id>'
        "<title>Usage</title><updated>2026-05-01T00:00:00Z</updated>"
        + entry(POINT, "UsagePoint", elements(ServiceCategory=elements(kind=0)), f"{POINT}/MeterReading", LOCAL_TIME)
        + entry(LOCAL_TIME, "LocalTimeParameters", local_time)
        + entry(METER, "MeterReading", "", f"{METER}/IntervalBlock", READING_TYPE)
        + entry(READING_TYPE, "ReadingType", codes)
    )


def interval_block(number: int, count: int = 96) -> str:
    """A day of readings, unless `count` says otherwise."""
    start = START + number * count * 900
    readings = "".join(
        f"<IntervalReading><cost>{quarter}</cost><timePeriod><duration>900</duration><start>{start + quarter * 900}</start>"
        f"</timePeriod><value>{(number + quarter * 37) % 900}</value></IntervalReading>"
        for quarter in range(count)
    )
    interval = elements(interval=elements(duration=count * 900, start=start))
    return entry(f"{METER}/IntervalBlock/{number}", "IntervalBlock", interval + readings, METER)


def single_reading(number: int) -> str:
    """Some utilities give each reading an entry. These follow the day that every feed starts with."""
    return interval_block(96 + number, 1)


def summary(number: int) -> str:
    amount = f"<powerOfTenMultiplier>0</powerOfTenMultiplier><timeStamp>{START}</timeStamp><uom>72</uom><value>{number}</value>"
    content = (
        f"<billingPeriod><duration>2592000</duration><start>{START}</start></billingPeriod>"
        f"<overallConsumptionLastPeriod>{amount}</overallConsumptionLastPeriod>"
        f"<currentBillingPeriodOverAllConsumption>{amount}</currentBillingPeriodOverAllConsumption>"
        f"<qualityOfReading>14</qualityOfReading><statusTimeStamp>{START}</statusTimeStamp>"
    )
    return entry(f"{POINT}/UsageSummary/{number}", "UsageSummary", content, POINT)


def faulty_summary(_number: int) -> str:
    """Every one has the same id and self link, and lacks an element."""
    return summary(1).replace("<qualityOfReading>14</qualityOfReading>", "")


def elements(**contents: str | int) -> str:
    return "".join(f"<{name}>{content}</{name}>" for name, content in contents.items())


def entry(href: str, kind: str, content: str, *related: str) -> str:
    links = "".join(f'<link rel="related" href="{target}"/>' for target in related)
    return (
        f"<entry><id>{uuid.uuid5(uuid.NAMESPACE_URL, href).urn}</id><title>{kind}</title>"
        f'<link rel="self" href="{href}"/><link rel="up" href="{href.rpartition("/")[0]}"/>'
        f"{links}<published>2026-05-01T00:00:00Z</published><updated>2026-05-01T00:00:00Z</updated>"
        f'<content><{kind} xmlns="http://naesb.org/espi">{content}</{kind}></content></entry>'
    )


if __name__ == "__main__":
    sys.exit(main())
