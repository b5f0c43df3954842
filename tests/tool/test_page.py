"""The report in headless Chromium."""

import json
import os
import re
import subprocess
import unittest
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from harness import CHROMIUM, HOSTILE, HOSTILE_TEXT, KEPT, WIDTH, ToolTest
from trace_file import of_kind, read, write

FLAGS = [
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
    "--disable-background-networking", "--disable-component-update", "--disable-sync",
    "--window-size=1280,900",
    # It refuses to start as root otherwise.
    *(["--no-sandbox"] if os.geteuid() == 0 else []),
]


class PageTest(ToolTest):
    def probe(self) -> Any:
        page = self.folder / "page.html"
        with page.open("a") as file:
            file.write(f"<script>{Path(__file__).with_name('probe.js').read_text()}</script>")
        run = subprocess.run(
            [CHROMIUM, *FLAGS, f"--user-data-dir={self.folder / 'profile'}",
             "--enable-logging=stderr", "--dump-dom", page.as_uri()],
            capture_output=True, text=True, errors="replace")
        self.assertNotIn("CONSOLE", run.stderr)
        match = re.search("<body>(%7B.*)</body>", run.stdout)
        self.assertTrue(match, run.stderr)
        return json.loads(unquote(match[1]))

    def test_page(self) -> None:
        records = read(KEPT.read_bytes(), is_old=True)
        (finding,) = of_kind(records, "finding")
        records[0].parts["program"] = HOSTILE
        of_kind(records, "pass")[1].parts["labels"] = HOSTILE
        of_kind(records, "attachment")[1].parts["name"] = HOSTILE
        for part in ("message", "command_object", "file"):
            finding.parts[part] = HOSTILE
        (self.folder / "it.tptrace").write_bytes(write(records))
        self.report("it.tptrace")
        seen = self.probe()

        self.assertEqual(seen["headings"], ["Pass 1", HOSTILE_TEXT, "soft sunset"])
        self.assertIn(f"pipeline “{HOSTILE_TEXT}”", seen["commands"][1])
        self.assertTrue(seen["title"].startswith("</script><img"))
        self.assertEqual((seen["foreign"], seen["fetched"], seen["overflows"]), (0, 0, False))

        # A tile of 192x192 and a picture of 200x100, with 4 bytes of colour and 2 of depth.
        self.assertEqual(seen["grid"], "M192 0v100")
        self.assertEqual(seen["onChip"], ["colour 0144 KiB", f'"{HOSTILE_TEXT}" (depth)72 KiB'])
        self.assertEqual(seen["traffic"],
                         ["loaded78.1 KiB", "stored78.1 KiB", "saved by tile memory78.1 KiB"])
        self.assertIn("wholly overdrawn", seen["advice"][0])
        self.assertTrue(seen["switches"] and seen["hasHeat"])
        self.assertEqual(seen["legend"], ["01 for each pixel"])
        # The patch starts at row 20, so it covers 12 rows of this block.
        self.assertRegex(seen["readout"][0], r"\(20, 24\).* 1 primitive, 192 frag.* 1,500 frag")

        self.assertAlmostEqual(seen["pin"][0] * WIDTH, finding.numbers["x"] + 0.5, delta=0.5)
        self.assertAlmostEqual(seen["pin"][1] * 16, finding.numbers["y"] + 0.5, delta=0.5)
        self.assertEqual(["imageLoad(scene" in line for line in seen["marked"]], [True, True])


if __name__ == "__main__":
    unittest.main()
