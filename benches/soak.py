#!/usr/bin/env python3
"""Holds 1,000 connections through gridtap to an origin that drops some requests, and accounts for every exchange."""

from __future__ import annotations

import argparse
import resource
import sys
import tempfile
import threading
import time
from pathlib import Path

from rig import Load, Rig, binary, free_port, require
from workload import USUAL

CONNECTIONS = 1000
ROUND_SECONDS = 15
# Longer than gridtap keeps an idle upstream connection.
DRAIN_SECONDS = 45
# 444 is nginx's word for closing the connection without an answer. One service point in a hundred gets it.
DROPS = 'location ~ "00/usage$" { return 444; }'


def is_flat(samples: list[float]) -> bool:
    """The last third stays within a tenth of the middle one. The first is left out, since the bounded caches fill in it."""
    third = len(samples) // 3
    return third == 0 or max(samples[-third:]) <= 1.1 * max(samples[third:-third])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, help="default: a release build of this checkout")
    parser.add_argument("--exchanges", type=int, default=1_000_000)
    options = parser.parse_args()
    require("nginx", "wrk", "openssl")
    most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))

    with tempfile.TemporaryDirectory(prefix="gridtap-soak-") as folder:
        rig, port, load, rounds = Rig(Path(folder), binary(options.binary)), free_port(), Load(), 0
        USUAL.write(rig.folder / "www")
        with rig.origin(DROPS), rig.proxy(port) as proxy:
            memory: list[float] = []
            # It listens before it has opened its capture and set up its threads.
            time.sleep(2)
            at_start = proxy.descriptors()
            print(f"at the start: {proxy.status_mb('VmRSS'):.0f} MB, {at_start} descriptors")

            def sample() -> None:
                memory.append(proxy.status_mb("VmRSS"))
                print(f"past {load.requests:>9,}: {memory[-1]:.0f} MB, {proxy.descriptors()} descriptors", flush=True)

            while load.requests < options.exchanges:
                threading.Timer(ROUND_SECONDS - 1, sample).start()
                finished = rig.wrk(USUAL, port, ROUND_SECONDS, CONNECTIONS)
                if not finished.requests:
                    sys.exit(f"nothing was relayed:\n{proxy.tail()}")
                load, rounds = load + finished, rounds + 1
            time.sleep(DRAIN_SECONDS)
            at_end = proxy.descriptors()
            print(f"with the clients gone: {proxy.status_mb('VmRSS'):.0f} MB, {at_end} descriptors")
            usage = proxy.stop()
        summary = proxy.summary()

    served = load.requests - load.error_statuses
    print(f"wrk: {served:,} served, {load.error_statuses:,} answered 502, {load.socket_errors} socket errors")
    print(f"gridtap: {summary}, peak {usage.peak_mb:.0f} MB, exit code {usage.exit_code}")
    # Each round ends by hanging up on the requests that are under way.
    cut_off = rounds * (CONNECTIONS + 1)
    is_whole = served <= summary["pass"] and load.requests <= summary["exchanges"] <= load.requests + cut_off
    if not is_whole or usage.exit_code != 0 or summary.get("inconclusive", 0) < load.error_statuses:
        sys.exit("some exchanges are not accounted for")
    if not is_flat(memory):
        sys.exit("memory is still growing")
    if at_end > at_start + 5:
        sys.exit(f"{at_end - at_start} descriptors were left open")
    print("every exchange is accounted for, and memory and descriptors are flat")


if __name__ == "__main__":
    main()
