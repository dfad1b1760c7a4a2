"""The page in a real browser, on a phone and on a desk. CHROMIUM may name the program."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

import rudin

NAMES = os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"
BROWSER = next(filter(None, map(shutil.which, NAMES)), None)
pytestmark = pytest.mark.skipif(BROWSER is None, reason="there is no Chromium")

FLAGS = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--dump-dom"),
    *["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0),
]
# A cell, a formula or a picture is clipped if it leaves the page or any box that hides the rest.
# A number is as good as clipped if it is broken over two lines.
MEASURE = """
function faults(frame) {
  const page = frame.contentDocument, found = [];
  for (const part of page.querySelectorAll("td, th, math, img")) {
    const own = part.getBoundingClientRect();
    let isClipped = part.matches("td, th") && part.scrollWidth > part.clientWidth + 1;
    for (let box = part.parentElement; box; box = box.parentElement) {
      const hides = frame.contentWindow.getComputedStyle(box).overflowX != "visible";
      const room = box.getBoundingClientRect();
      if (own.width && (hides || box == page.documentElement))
        isClipped ||= own.right > room.right + 1 || own.left < room.left - 1;
    }
    for (const text of part.matches("td") ? part.childNodes : [])
      for (const number of text.data?.matchAll(/[0-9.]+/g) ?? []) {
        const range = page.createRange();
        range.setStart(text, number.index);
        range.setEnd(text, number.index + number[0].length);
        isClipped ||= range.getClientRects().length > 1;
      }
    if (isClipped) found.push(`${frame.width}: ${part.textContent}`);
  }
  return found;
}
onload = () => {
  const frames = [...document.querySelectorAll("iframe")];
  const cells = frames.map(frame => frame.contentDocument.querySelectorAll("td").length);
  document.body.textContent = JSON.stringify([frames.flatMap(faults), cells]);
};
"""


def clipped(pages, folder):
    """What is clipped in these pages at either width."""
    frames = (
        f'<iframe width="{width}" height="800" srcdoc="{html.escape(page)}"></iframe>'
        for page in pages
        for width in (390, 1200)
    )
    file = folder / "frames.html"
    text = f"<meta charset='utf-8'><script>{MEASURE}</script><body>{''.join(frames)}"
    file.write_text(text, encoding="utf-8")
    words = [BROWSER, *FLAGS, f"--user-data-dir={folder / 'profile'}", file.as_uri()]
    shown = subprocess.run(words, capture_output=True, text=True, timeout=120, check=True).stdout
    faults, cells = json.loads(html.unescape(re.search(r"<body>(.*)</body>", shown, re.S)[1]))
    assert all(cells)
    return faults


@pytest.fixture
def page(tmp_path, monkeypatch):
    """The pictures take long, and one has the same box as another."""
    picture = rudin.plot_sums("thue-morse", 8)
    png = picture.bare_png()
    monkeypatch.setattr(picture, "bare_png", lambda: png)
    for kind in rudin.report.pictures.PLOTS:
        monkeypatch.setitem(rudin.report.pictures.PLOTS, kind, lambda *_, **__: picture)

    def written(u):
        rudin.write_html(u, tmp_path / "page.html")
        return (tmp_path / "page.html").read_text(encoding="utf-8")

    return written


def test_nothing_is_clipped(page, tmp_path):
    names = "rudin-shapiro", "tribonacci", "fibonacci-thue-morse", "0->0111 1->0", "plane-1"
    assert clipped(map(page, [*names, "field:16:16"]), tmp_path) == []


def test_a_clipped_cell_is_seen(page, tmp_path):
    scrolling = "</style>", "table { display: block; overflow-x: auto; width: 9rem }</style>"
    faults = clipped([page("0->0111 1->0").replace(*scrolling)], tmp_path)
    assert {fault.split(":")[0] for fault in faults} == {"390", "1200"}
