#!/usr/bin/env python3
"""Draws a captured terminal screen as SVG. It makes docs/dashboard.svg:

    tmux -L picture new-session -d -x 168 -y 38 gridtap demo
    tmux -L picture set status off
    sleep 7; tmux -L picture send-keys g n n; sleep 0.3
    tmux -L picture capture-pane -e -N -p | docs/picture.py > docs/dashboard.svg
    tmux -L picture kill-server
"""

import argparse
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from html import escape

WIDTH, HEIGHT, MARGIN = 9, 19, 14
FONTS = "ui-monospace,Menlo,Consolas,'DejaVu Sans Mono',monospace"

# Fonts leave gaps between these, so they are drawn: left, top, width and height within a cell.
SHAPES = {
    "─": [(0, 0.47, 1, 0.06)],
    "│": [(0.44, 0, 0.12, 1)],
    "┬": [(0, 0.47, 1, 0.06), (0.44, 0.5, 0.12, 0.5)],
    "▌": [(0, 0, 0.5, 1)],
    "▐": [(0.5, 0, 0.5, 1)],
    "■": [(0, 0.3, 1, 0.4)],
    **{bar: [(0, 1 - n / 8, 1, n / 8)] for n, bar in enumerate("▁▂▃▄▅▆▇█", 1)},
}
RUN = re.compile(f"([{''.join(SHAPES)}])\\1*|[!-~]+(?: [!-~]+)*|[^ ]")


@dataclass(frozen=True)
class Style:
    colour: str | None = None
    bold: bool = False
    dim: bool = False
    reverse: bool = False


def indexed(number: int) -> str:
    """One of the 240 fixed colours of a 256-colour terminal."""
    if number >= 232:
        return "#" + f"{8 + 10 * (number - 232):02x}" * 3
    levels = ((number - 16) // 36, (number - 16) // 6 % 6, (number - 16) % 6)
    return "#" + "".join(f"{level and 55 + 40 * level:02x}" for level in levels)


def restyled(style: Style, sequence: str) -> Style:
    for colour, code in re.findall(r"38;5;(\d+)|(\d+)", sequence or "0"):
        style = {
            "": replace(style, colour=indexed(int(colour or 16))),
            "0": Style(),
            "1": replace(style, bold=True),
            "2": replace(style, dim=True),
            "7": replace(style, reverse=True),
            "22": replace(style, bold=False, dim=False),
            "27": replace(style, reverse=False),
            "39": replace(style, colour=None),
        }.get(code, style)
    return style


def stretches(capture: str) -> Iterator[tuple[int, int, str, Style]]:
    """Each stretch of text in one style, with its row and column."""
    style = Style()
    for row, line in enumerate(capture.splitlines()):
        column = 0
        for number, part in enumerate(re.split(r"\x1b\[([\d;]*)m", line)):
            if number % 2:
                style = restyled(style, part)
            elif part:
                yield row, column, part, style
                column += len(part)


def rectangle(x: float, y: float, width: float, height: float, fill: str) -> str:
    size = f'width="{width * WIDTH:g}" height="{height * HEIGHT:g}"'
    return f'<rect x="{x * WIDTH:g}" y="{y * HEIGHT:g}" {size} fill="{fill}"/>'


def drawn(row: int, column: int, text: str, style: Style, ink: str, paper: str) -> Iterator[str]:
    fill = style.colour or ("#808080" if style.dim else ink)
    if style.reverse:
        yield rectangle(column, row, len(text), 1, fill)
        fill = paper
    for run in RUN.finditer(text):
        x, length = column + run.start(), len(run[0])
        for left, top, width, height in SHAPES.get(run[1], []):
            yield rectangle(x + left, row + top, length - 1 + width, height, fill)
        if not run[1]:
            place = f'x="{x * WIDTH}" y="{row * HEIGHT + 14}" textLength="{length * WIDTH}"'
            weight = ' font-weight="bold"' if style.bold else ""
            yield f'<text {place} fill="{fill}"{weight}>{escape(run[0], quote=False)}</text>'


def main() -> None:
    parser = argparse.ArgumentParser(description="Reads `tmux capture-pane -e`, writes SVG.")
    parser.add_argument("--light", action="store_true", help="dark text on white")
    ink, paper = ("#1f2328", "#ffffff") if parser.parse_args().light else ("#d8dee6", "#14171c")
    screen = list(stretches(sys.stdin.read()))
    width = max(column + len(text) for _, column, text, _ in screen) * WIDTH + 2 * MARGIN
    height = (screen[-1][0] + 1) * HEIGHT + 2 * MARGIN
    print(f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" role="img">')
    print("<title>The gridtap dashboard</title>")
    print(f'<rect width="{width}" height="{height}" rx="8" fill="{paper}"/>')
    font = f'font-family="{FONTS}" font-size="15"'
    print(f'<g transform="translate({MARGIN} {MARGIN})" {font} shape-rendering="crispEdges">')
    for stretch in screen:
        print("".join(drawn(*stretch, ink, paper)), end="")
    print("\n</g></svg>")


if __name__ == "__main__":
    main()
