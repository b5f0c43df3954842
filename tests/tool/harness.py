"""What the tests of the command share. Each takes: TILEPIPE SUBJECT SEAM CHROMIUM."""

import base64
import json
import os
import re
import struct
import subprocess
import sys
import tempfile
import unittest
import zlib
from pathlib import Path
from typing import Any

import trace_file

TOOL, SUBJECT, SEAM = (os.path.abspath(path) for path in sys.argv[1:4])
CHROMIUM = sys.argv[4]
del sys.argv[1:5]
ROOT = Path(__file__).resolve().parents[2]
KEPT = ROOT / "tests/tool/kept/version-1.tptrace"

# Of the subject's pictures.
WIDTH, HEIGHT = 200, 100

HOSTILE = b"</script><img src=x onerror=document.title=1><!--\"'\\&amp;"
HOSTILE += b"\x1b[2J\n\xff\xe2\x80\xa8\xc3\xa9"
HOSTILE_TEXT = HOSTILE.decode(errors="replace")

Pixel = tuple[int, ...]


class ToolTest(unittest.TestCase):
    """Runs in a new folder."""

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def tool(
        self, *arguments: str | bytes | Path, status: int = 0, **environment: str
    ) -> subprocess.CompletedProcess[str]:
        # The command must find the driver by itself.
        absent = {"VK_DRIVER_FILES": "absent.json", "VK_ICD_FILENAMES": "absent.json"}
        run = subprocess.run(
            [TOOL, *arguments],
            cwd=self.folder,
            env={**os.environ, **absent, **environment},
            capture_output=True,
            text=True,
            errors="replace",
        )
        self.assertEqual(run.returncode, status, run.stdout + run.stderr)
        return run

    def refuses(self, message: str, *arguments: str | Path) -> None:
        self.assertRegex(self.tool(*arguments, status=2).stderr, f"tilepipe: .*{message}")

    def trace(self, scene: str, *options: str, status: int = 0) -> list[trace_file.Record]:
        self.tool("run", "--trace", "trace", *options, "--", SUBJECT, scene, status=status)
        return trace_file.read(max(self.folder.glob("trace/*.tptrace")).read_bytes())

    def report(self, path: str | Path = "trace", *options: str) -> Any:
        """The data of the page, which is left in page.html."""
        self.tool("report", path, "--output", "page.html", *options)
        return page_data(self.folder / "page.html")


def page_data(path: Path) -> Any:
    match = re.search('type="application/json">(.*?)</script>', path.read_text("utf-8"), re.S)
    assert match
    return json.loads(match[1])


def predict(kind: int, left: int, up: int, corner: int) -> int:
    paeth = min((left, up, corner), key=lambda value: abs(left + up - corner - value))
    return (0, left, up, (left + up) // 2, paeth)[kind]


def read_png(png: bytes) -> list[list[Pixel]]:
    """The rows of an RGB picture of 8 bits."""
    width, height = struct.unpack_from(">II", png, 16)
    packed, at = b"", 8
    while at < len(png):
        size, kind = struct.unpack_from(">I4s", png, at)
        packed += png[at + 8:at + 8 + size] if kind == b"IDAT" else b""
        at += 12 + size

    lines, stride = zlib.decompress(packed), 1 + 3 * width
    rows, above = [], [0] * (3 * width + 3)
    for y in range(height):
        kind, row = lines[y * stride], [0, 0, 0]
        for i, value in enumerate(lines[y * stride + 1:(y + 1) * stride]):
            row.append((value + predict(kind, row[i], above[i + 3], above[i])) % 256)
        rows.append(list(zip(row[3::3], row[4::3], row[5::3])))
        above = row
    return rows


def read_data_url(url: str) -> list[list[Pixel]]:
    return read_png(base64.b64decode(url.removeprefix("data:image/png;base64,")))


def red_pixels(path: Path) -> set[tuple[int, int]]:
    """What a difference picture marks."""
    rows = read_png(path.read_bytes())
    return {(x, y) for y, row in enumerate(rows) for x, pixel in enumerate(row) if pixel[0] == 255}
