"""Prints one chart of an HTML report as an SVG file. The manual's plots come from the commands of docs/first-run.md:

    python3 scripts/report-plot.py out/plan/report.html "Reserves against the band" > docs/images/reserves.svg
    python3 scripts/report-plot.py out/trip/report.html Frequency > docs/images/trip.svg
"""
import re
import sys
from pathlib import Path
from xml.etree import ElementTree
from xml.sax.saxutils import escape

WIDTH, LEFT, TOP, PLOT_HEIGHT = 800, 64, 44, 220
LEGEND_TOP = TOP + PLOT_HEIGHT + 50
LETTER_WIDTH = 6


def inside(element: ElementTree.Element) -> str:
    return "".join(ElementTree.tostring(child, encoding="unicode") for child in element)


def image(figure: ElementTree.Element) -> str:
    title = escape(f"{figure.findtext('.//h3', '').strip()}, {figure.findtext('.//h3/span')}")
    parts = [f'<title>{title}</title><rect width="100%" height="100%" fill="#fff"/>',
             f'<text x="{LEFT}" y="24" font-size="15" font-weight="bold">{title}</text>']
    for frame in figure.iterfind("div/svg"):
        parts.append(f'<svg x="{LEFT}" y="{TOP}" width="{WIDTH - LEFT - 32}" height="{PLOT_HEIGHT}" overflow="visible">')
        parts.append(f"{inside(frame)}</svg>")
    left = LEFT
    for key in figure.iterfind(".//li/svg"):
        name = key.tail or ""
        parts.append(f'<g transform="translate({left} {LEGEND_TOP})">{inside(key)}<text x="26" y="9">{escape(name)}</text></g>')
        left += 44 + LETTER_WIDTH * len(name)
    height = LEGEND_TOP + 22
    return (f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img" '
            f'font-family="sans-serif" font-size="12" fill="#39424c">{"".join(parts)}</svg>')


if len(sys.argv) != 3:
    sys.exit(__doc__)
report, wanted = sys.argv[1:]
for markup in re.findall(r'<figure class="chart">.*?</figure>', Path(report).read_text(encoding="utf-8"), re.DOTALL):
    if f"<h3>{wanted}" in markup:
        print(image(ElementTree.fromstring(markup)))
        break
else:
    sys.exit(f"{report} has no chart named {wanted}.")
