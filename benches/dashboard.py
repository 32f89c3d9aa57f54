#!/usr/bin/env python3
"""Measures the dashboard on a capture, in a pseudo-terminal.

    benches/dashboard.py target/release/gridtap CAPTURE [-- OPTIONS FOR replay]

It opens the capture twice, since the first time may have to build its index. A key's time runs
from writing it to reading the last byte of the frame that it causes. The exit code is 1 if a
target is missed.
"""

import argparse
import fcntl
import os
import pty
import re
import select
import statistics
import struct
import sys
import termios
import time

OPEN_SECONDS, FRAME_MILLISECONDS, PEAK_MEGABYTES = 2, 16, 200

FRAME_END = re.compile(rb"\x1b\[\?25[lh]")
SEQUENCE = re.compile(rb"\x1b\[[\d;?]*[a-zA-Z]")
UP, DOWN, PAGE_UP, ESCAPE, REDRAW = "\x1b[A", "\x1b[B", "\x1b[5~", "\x1b[27u", "\x0c"

# A name, the keys that lead there, and the keys that are timed in turn.
STEPS = [
    ("Traffic, a line", "1G", [UP]),
    ("Traffic, a page", "1G", [PAGE_UP]),
    ("Traffic, first and last", "1", ["g", "G"]),
    ("Traffic, whole screen", "1G", [REDRAW]),
    ("Detail, open and close", "1G", ["\r", ESCAPE]),
    ("Detail, previous exchange", "1G\r", ["["]),
    ("Rules", "2", [DOWN, UP]),
    ("Coverage", "3", [DOWN, UP]),
    ("Health", "4", ["l"]),
    ("Change of screen", "1", ["\t"]),
]

# It matches nothing, and so has to read every row.
ABSENT_TEXT = "nothing-has-this"


class Dashboard:
    def __init__(self, command: list[str], columns: int, rows: int) -> None:
        self.started = time.perf_counter()
        self.unread = b""
        self.process, self.terminal = pty.fork()
        if self.process == 0:
            fcntl.ioctl(0, termios.TIOCSWINSZ, struct.pack("4H", rows, columns, 0, 0))
            os.execve(command[0], command, {**os.environ, "TERM": "xterm-256color"})

    def read(self, patience: float | None) -> bool:
        """Says whether anything came in time."""
        if not select.select([self.terminal], [], [], patience)[0]:
            return False
        try:
            piece = os.read(self.terminal, 1 << 16)
        except OSError:
            piece = b""
        if not piece:
            raise EOFError(self.unread.decode(errors="replace"))
        self.unread += piece
        return True

    def frame(self) -> str:
        """The text that the next frame changes, without its spaces."""
        while not (end := FRAME_END.search(self.unread)):
            self.read(None)
        frame, self.unread = self.unread[: end.start()], self.unread[end.end() :]
        return SEQUENCE.sub(b"", frame).decode(errors="replace").replace(" ", "")

    def settle(self, quiet: float) -> None:
        while self.read(quiet):
            pass
        self.unread = b""

    def press(self, keys: str) -> None:
        os.write(self.terminal, keys.encode())

    def time_key(self, key: str) -> float:
        """In milliseconds."""
        self.settle(0.01)
        pressed = time.perf_counter()
        self.press(key)
        self.frame()
        return (time.perf_counter() - pressed) * 1000

    def whole_frame(self) -> str:
        self.press(REDRAW)
        while "Coverage" not in (frame := self.frame()):
            pass
        return frame

    def open(self) -> float:
        """The seconds until a frame shows the whole capture."""
        frame = self.frame()
        while "endofreplay" not in frame:
            time.sleep(0.05)
            frame = self.whole_frame()
        return time.perf_counter() - self.started

    def search(self) -> tuple[float, list[float]]:
        """The seconds that a filter takes over every row, and the time of keys meanwhile."""
        self.press("1/")
        self.settle(0.3)
        started, times = time.perf_counter(), []
        self.press(f"\x1b[200~{ABSENT_TEXT}\x1b[201~\r")
        while "Noexchangematches" not in self.whole_frame():
            times.append(self.time_key(REDRAW))
            time.sleep(0.1)
        return time.perf_counter() - started, times

    def close(self) -> float:
        """The most memory that it held, in megabytes."""
        self.press("\x03")
        try:
            while True:
                self.read(None)
        except EOFError:
            os.close(self.terminal)
        peak = os.wait4(self.process, 0)[2].ru_maxrss
        return peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def show(name: str, value: float, unit: str, target: float | None = None, more: str = "") -> bool:
    """Prints one figure, and says whether it is within its target."""
    is_met = target is None or value <= target
    verdict = f"{'within' if is_met else 'MISSES'} {target} {unit}" if target else ""
    print(f"{name:32}{value:9.2f} {unit:3} {verdict:14} {more}".rstrip(), flush=True)
    return is_met


def show_times(name: str, times: list[float]) -> bool:
    slow = sorted(times)[len(times) * 95 // 100]
    more = f"95th percentile; median {statistics.median(times):.2f}, longest {max(times):.2f}"
    return show(name, slow, "ms", FRAME_MILLISECONDS, more)


def measure(command: list[str], columns: int, rows: int, presses: int) -> bool:
    first = Dashboard(command, columns, rows)
    show("First opening", first.open(), "s", more="builds the index if it is missing or stale")
    met = [show("First opening, peak memory", first.close(), "MB", PEAK_MEGABYTES)]

    dashboard = Dashboard(command, columns, rows)
    met.append(show("Opening", dashboard.open(), "s", OPEN_SECONDS))
    for name, way_there, keys in STEPS:
        dashboard.press(way_there)
        dashboard.settle(0.3)
        times = [dashboard.time_key(keys[press % len(keys)]) for press in range(presses)]
        met.append(show_times(name, times))
    seconds, times = dashboard.search()
    show("Filter over every exchange", seconds, "s")
    if times:
        met.append(show_times("A key during that filter", times))
    met.append(show("Peak memory", dashboard.close(), "MB", PEAK_MEGABYTES))
    return all(met)


def main() -> None:
    parser = argparse.ArgumentParser(description="Measures the dashboard on a capture.")
    parser.add_argument("binary")
    parser.add_argument("capture")
    parser.add_argument("options", nargs="*", help="for `gridtap replay`, after --")
    parser.add_argument("--columns", type=int, default=200)
    parser.add_argument("--rows", type=int, default=50)
    parser.add_argument("--presses", type=int, default=100, help="keys timed on each screen")
    args = parser.parse_args()
    if not os.access(args.binary, os.X_OK):
        parser.error(f"{args.binary} is not a program")
    command = [args.binary, "replay", args.capture, "--speed", "max", *args.options]
    try:
        sys.exit(0 if measure(command, args.columns, args.rows, args.presses) else 1)
    except EOFError as ending:
        parser.error(f"gridtap ended early: {str(ending).strip()[-500:]}")


if __name__ == "__main__":
    main()
