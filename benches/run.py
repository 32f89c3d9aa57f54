#!/usr/bin/env python3
"""Measures gridtap beside nginx and mitmdump, in one run on loopback. docs/performance.md has the method."""

from __future__ import annotations

import argparse
import hashlib
import http.client
import itertools
import ssl
import statistics
import subprocess
import sys
import tempfile
import time
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from conversation import CONVERSATION_ORIGIN, PATH, POLLS, REQUESTS, write_answers
from mixed import MIXED, MIXED_ORIGIN
from rig import REPOSITORY, Load, Process, Rig, binary, free_port, require
from workload import HEADERS, USUAL, WORKLOADS, Workload

CONNECTIONS = 32
ROUNDS = 3
CDR_PEAK_RATE = 450
POLL_RATE = 900
# Against mitmdump's, by workload.
LEAST_RATES = {"usual": 22, "large": 1.5}
RELAYED = [*WORKLOADS, MIXED]


def show(what: str, value: float, unit: str, at_most: float | None = None, at_least: float | None = None) -> None:
    target = ""
    if at_most is not None:
        target = f"target at most {at_most:g}: {'met' if value <= at_most else 'MISSED'}"
    if at_least is not None:
        target = f"target at least {at_least:g}: {'met' if value >= at_least else 'MISSED'}"
    number = f"{value:,.0f}" if value >= 100 else f"{value:.2f}"
    print(f"  {what:<52}{number:>10} {unit:<6}{target}", flush=True)


def account(proxy: Process, workload: Workload, load: Load, runs: int = 1) -> int:
    """How many exchanges gridtap recorded, which must be all that wrk finished, each with its verdict."""
    summary = proxy.summary()
    # wrk hangs up on the requests that are under way when its time is over, and probes the port once.
    cut_off = (CONNECTIONS + 1) * runs
    judged = summary.get("fail" if workload.fails else "pass", 0)
    if workload is MIXED:
        # wrk has no client certificate, so each poll draws a warning.
        judged += summary.get("warn", 0)
    if load.error_statuses or not load.requests <= judged <= summary["exchanges"] <= load.requests + cut_off:
        sys.exit(f"wrk saw {load}, but gridtap says {summary}:\n{proxy.tail()[-2000:]}")
    return summary["exchanges"]


@dataclass(frozen=True)
class Cost:
    cpu_microseconds: float
    rate: float


def cost(rig: Rig, start: Callable[[int], Process], workload: Workload, seconds: int) -> Cost:
    """The clock and the CPU run until the relay has ended, and so until gridtap's judge has caught up."""
    port = free_port()
    with start(port) as relay:
        start_up = relay.cpu_seconds()
        began = time.monotonic()
        load = rig.wrk(workload, port, seconds, CONNECTIONS)
        loaded = time.monotonic()
        usage = relay.stop()
    is_gridtap = start in (rig.proxy, rig.proxy_without_rules)
    if start == rig.proxy:
        account(relay, workload, load)
    elif load.error_statuses:
        sys.exit(f"{load.error_statuses} requests failed:\n{relay.tail()}")
    ended = time.monotonic() if is_gridtap else loaded
    return Cost((usage.cpu_seconds - start_up) / load.requests * 1e6, load.requests / (ended - began))


def relays(rig: Rig, seconds: int) -> None:
    for workload in RELAYED:
        is_usual = workload is USUAL
        print(f"\nRelaying: {workload.about}")
        starters = {"nginx": rig.nginx_relay, "mitmdump": rig.mitmdump, "gridtap": rig.proxy}
        if is_usual:
            starters["no rules"] = rig.proxy_without_rules
        # In turns, so that a slow spell of the machine falls on all alike.
        rounds = [{name: cost(rig, start, workload, seconds) for name, start in starters.items()} for _ in range(ROUNDS)]
        cpu = {name: statistics.median(each[name].cpu_microseconds for each in rounds) for name in starters}
        rate = {name: statistics.median(each[name].rate for each in rounds) for name in starters}
        for name in starters:
            print(f"  {name:<12}{cpu[name]:>10,.0f} µs of CPU an exchange{rate[name]:>10,.0f} a second")
        show("gridtap's CPU against nginx's", cpu["gridtap"] / cpu["nginx"], "times", at_most=3 if is_usual else None)
        if is_usual:
            show("the same with no rule applied", cpu["no rules"] / cpu["nginx"], "times")
        show("gridtap's rate against mitmdump's", rate["gridtap"] / rate["mitmdump"], "times", at_least=LEAST_RATES.get(workload.name))


def connect(rig: Rig, port: int) -> http.client.HTTPSConnection:
    context = ssl.create_default_context(cafile=rig.folder / "ca.pem")
    if (rig.folder / "certs").exists():
        context.load_verify_locations(rig.folder / "certs/ca.pem")
    return http.client.HTTPSConnection("localhost", port, context=context)


def percentiles(rig: Rig, port: int, seconds: int) -> tuple[float, float]:
    """The median and 99th percentile, in milliseconds, of requests sent at a steady rate."""
    connection = connect(rig, port)
    times: list[float] = []
    began = time.perf_counter()
    for number in range(CDR_PEAK_RATE * (seconds + 1)):
        headers = {**HEADERS, "x-fapi-interaction-id": str(uuid.uuid4())}
        time.sleep(max(0.0, began + number / CDR_PEAK_RATE - time.perf_counter()))
        sent = time.perf_counter()
        connection.request("GET", f"{USUAL.path(number % USUAL.points)}?{USUAL.query}", headers=headers)
        response = connection.getresponse()
        response.read()
        times.append((time.perf_counter() - sent) * 1e3)
        assert response.status == 200, response.status
    connection.close()
    # The first second holds the handshakes.
    cuts = statistics.quantiles(times[CDR_PEAK_RATE:], n=100)
    return cuts[49], cuts[98]


def latency(rig: Rig, seconds: int) -> None:
    print(f"\nTime added at {CDR_PEAK_RATE} exchanges a second")
    starters = {"nginx": rig.nginx_relay, "gridtap": rig.proxy}
    added: dict[str, list[tuple[float, float]]] = {name: [] for name in starters}
    for _ in range(ROUNDS):
        direct = percentiles(rig, rig.origin_port, seconds)
        for name, start in starters.items():
            port = free_port()
            with start(port):
                median, worst = percentiles(rig, port, seconds)
            added[name].append((median - direct[0], worst - direct[1]))
    for name, rounds in added.items():
        median, worst = map(statistics.median, zip(*rounds))
        show(f"{name}, at the median", median, "ms")
        show(f"{name}, at the 99th percentile", worst, "ms", at_most=1 if name == "gridtap" else None)


def cost_by_fifths(rig: Rig) -> list[float]:
    """gridtap's microseconds of CPU for a poll, in each fifth of a conversation that grows at a steady rate."""
    port = free_port()
    with rig.proxy(port) as proxy:
        connection = connect(rig, port)
        marks: list[float] = []
        began = time.perf_counter()
        for number, step in enumerate(["set", *["poll"] * POLLS]):
            time.sleep(max(0.0, began + number / POLL_RATE - time.perf_counter()))
            connection.request("POST", f"{PATH}?step={step}", REQUESTS[step], {"Content-Type": "text/xml"})
            connection.getresponse().read()
            if number % (POLLS // 5) == 0:
                # Lets the judge catch up.
                time.sleep(0.2)
                began += 0.2
                marks.append(proxy.cpu_seconds())
        connection.close()
    # The request itself still waits for its result.
    if proxy.summary().get("pass") != POLLS:
        sys.exit(f"not every poll passed:\n{proxy.tail()[-2000:]}")
    return [(end - start) / (POLLS // 5) * 1e6 for start, end in itertools.pairwise(marks)]


def conversation(rig: Rig, _: int) -> None:
    print(f"\nA live conversation of {POLLS + 1:,} steps")
    write_answers(rig.folder / "www")
    rounds = [cost_by_fifths(rig) for _ in range(ROUNDS)]
    show("CPU for a step, in the first fifth", statistics.median(each[0] for each in rounds), "µs")
    show("the last fifth against the first", statistics.median(each[-1] / each[0] for each in rounds), "times", at_most=1.25)


def record(rig: Rig, capture: str, exchanges: int, dashboard: bool) -> int:
    port, load, runs = free_port(), Load(), 0
    with rig.proxy(port, capture, dashboard) as proxy:
        while load.requests < exchanges:
            load, runs = load + rig.wrk(USUAL, port, 1 if exchanges - load.requests < 200_000 else 10, CONNECTIONS), runs + 1
        usage = proxy.stop()
    recorded = account(proxy, USUAL, load, runs)
    show(f"memory at {recorded:,} exchanges, dashboard {'on' if dashboard else 'off'}", usage.peak_mb, "MB", at_most=200)
    if not dashboard:
        disk = sum(file.stat().st_blocks * 512 for file in (rig.folder / capture).rglob("*"))
        show("  disk against the traffic's raw size", disk / (load.bytes_read + load.requests * USUAL.request_bytes()), "times", at_most=0.5)
    return recorded


def check(rig: Rig, *arguments: object) -> tuple[float, float]:
    """Seconds and megabytes."""
    began = time.perf_counter()
    process = Process([rig.gridtap, "check", *arguments], rig.folder / "check.log")
    usage = process.wait()
    if usage.exit_code not in (0, 1):
        sys.exit(process.tail())
    return time.perf_counter() - began, usage.peak_mb


def report_digest(rig: Rig, *arguments: str) -> str:
    with subprocess.Popen([rig.gridtap, "check", "--format", "json", *arguments], cwd=rig.folder, stdout=subprocess.PIPE) as process:
        assert process.stdout
        return hashlib.file_digest(process.stdout, "sha256").hexdigest()  # type: ignore[arg-type]


def scale(rig: Rig, exchanges: int) -> None:
    print("\nRecording at scale")
    sizes = {"tenth": exchanges // 10, "whole": exchanges}
    for name, size in sizes.items():
        record(rig, name, size, dashboard=True)
        sizes[name] = record(rig, name, size, dashboard=False)

    print("\nChecking offline")
    seconds: dict[str, float] = {}
    for name, size in sizes.items():
        seconds[name], megabytes = check(rig, name)
        show(f"{size:,} exchanges, all cores", size / seconds[name], "a sec", at_least=15_000)
        show("  memory", megabytes, "MB", at_most=200)
    show("the same on one thread", sizes["tenth"] / check(rig, "tenth", "--threads", 1)[0], "a sec")
    show("time for ten times the input", 10 * (seconds["whole"] / sizes["whole"]) / (seconds["tenth"] / sizes["tenth"]), "times", at_most=11)
    if report_digest(rig, "tenth") != report_digest(rig, "tenth", "--threads", "1"):
        sys.exit("one thread and many gave different findings")
    print("  one thread and many gave the same JSON report")

    export = [rig.gridtap, "export", "tenth", "tenth", "--format", "har", "--output", "large.har"]
    subprocess.run([str(word) for word in export], cwd=rig.folder, check=True, capture_output=True)
    har_seconds, megabytes = check(rig, "large.har")
    show(f"a HAR file of {(rig.folder / 'large.har').stat().st_size / 1e9:.1f} GB", 2 * sizes["tenth"] / har_seconds, "a sec")
    show("  memory", megabytes, "MB", at_most=300)

    print("\nThe dashboard on the larger capture", flush=True)
    subprocess.run([sys.executable, str(REPOSITORY / "benches/dashboard.py"), str(rig.gridtap), str(rig.folder / "whole")], check=True)


def small(rig: Rig, _: int) -> None:
    print("\nChecking one small file")
    subprocess.run([rig.gridtap, "demo", "--headless", "--capture", "demo"], cwd=rig.folder, capture_output=True)
    files = {sample.name: sample for sample in sorted((REPOSITORY / "captures").glob("sample-*"))}
    for pack in ("cdr-energy", "openadr3"):
        file = files[f"{pack} (the demo's exchanges)"] = rig.folder / f"{pack}.har"
        subprocess.run([rig.gridtap, "export", "demo", "--filter", f"pack:{pack}", "--output", file], cwd=rig.folder, check=True, capture_output=True)
    for name, file in files.items():
        show(name, statistics.median(check(rig, file)[0] for _ in range(11)) * 1e3, "ms", at_most=50)


def main() -> None:
    parts = {"relays": relays, "latency": latency, "conversation": conversation, "small": small, "scale": scale}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=parts, help="run just this part")
    parser.add_argument("--binary", type=Path, help="default: a release build of this checkout")
    parser.add_argument("--seconds", type=int, default=5, help="the length of each load")
    parser.add_argument("--exchanges", type=int, default=1_000_000, help="the size of the larger capture")
    options = parser.parse_args()
    chosen = options.only or list(parts)
    require("nginx", "wrk", "openssl", *(["mitmdump"] if "relays" in chosen else []))
    with tempfile.TemporaryDirectory(prefix="gridtap-bench-") as folder:
        rig = Rig(Path(folder), binary(options.binary))
        for workload in RELAYED if "relays" in chosen else [USUAL]:
            workload.write(rig.folder / "www")
        with rig.origin(MIXED_ORIGIN + CONVERSATION_ORIGIN):
            for name in chosen:
                parts[name](rig, options.exchanges if name == "scale" else options.seconds)


if __name__ == "__main__":
    main()
