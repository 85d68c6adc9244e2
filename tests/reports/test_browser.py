"""The HTML report in a real browser."""

import json
import os
import re
import shutil
import subprocess

import pytest

import pipenorm
from helpers import EXAMPLES, case

BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
PROBE = """<script>
const clashes = [];
for (const svg of document.querySelectorAll("svg")) {
  const frame = svg.getBoundingClientRect();
  const texts = [...svg.querySelectorAll("text")];
  const boxes = texts.map(t => [t.textContent, t.getBoundingClientRect()]);
  boxes.forEach(([text, a], i) => {
    if (a.left < frame.left || a.right > frame.right || a.bottom > frame.bottom) clashes.push(text);
    for (const [, b] of boxes.slice(i + 1))
      if (a.left < b.right && b.left < a.right && a.top + 1 < b.bottom && b.top + 1 < a.bottom)
        clashes.push(text);
  });
}
const cut = [...document.querySelectorAll("html, .scroll, figure")]
  .filter(e => e.scrollWidth > e.clientWidth);
document.title = JSON.stringify([document.querySelectorAll("svg").length, cut.length, clashes]);
</script>"""


@pytest.mark.skipif(
    not BROWSER and not os.environ.get("PIPENORM_NEED_BROWSER"),
    reason="no Chromium on PATH, so the HTML is not opened in a browser",
)
@pytest.mark.parametrize(
    "source",
    [case("gas-comgas-tower"), case("water-building"), EXAMPLES / "steam-line.toml"],
    ids=lambda p: p.stem,
)
def test_nothing_overlaps_or_is_cut_off(source, tmp_path):
    page = tmp_path / "report.html"
    pipenorm.write(pipenorm.size(source), page, "pt")
    page.write_text(page.read_text(encoding="utf-8") + PROBE, encoding="utf-8")
    flags = [
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--window-size=1366,900",
        "--dump-dom",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")
    command = [BROWSER, *flags, f"--user-data-dir={tmp_path / 'profile'}", page.as_uri()]
    dom = subprocess.run(
        command, capture_output=True, encoding="utf-8", timeout=120, check=True
    ).stdout
    assert json.loads(re.search("<title>(.*?)</title>", dom)[1]) == [2, 0, []]
