"""The commands in the documentation print what it says. In its output, `...` is any text."""

import os
import re
import subprocess
import unittest
from pathlib import Path

from harness import ROOT, SEAM, TOOL, ToolTest, page_data, red_pixels

WIDTH, HEIGHT, TILE = 640, 360, 192


def is_on_seam(place: int, size: int) -> bool:
    """The filter reaches one pixel beyond the apron, so the pixel on each side of an edge errs."""
    return any(place in (edge - 1, edge) for edge in range(TILE, size, TILE))


class GuideTest(ToolTest):
    def follow(self, page: str) -> None:
        text = (ROOT / "docs" / page).read_text("utf-8")
        steps = [step for block in re.findall("```console\n(.*?)```", text, re.S)
                 for step in re.split(r"^\$ ", block, flags=re.M)[1:]]
        self.assertTrue(steps)
        path = os.pathsep.join((str(Path(TOOL).parent), str(Path(SEAM).parent), os.environ["PATH"]))
        for step in steps:
            command, expected = step.split("\n", 1)
            run = subprocess.run(command, shell=True, cwd=self.folder, text=True,
                                 env={**os.environ, "PATH": path},
                                 stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
            pattern = ".*".join(map(re.escape, expected.split("...")))
            self.assertTrue(re.fullmatch(pattern, run.stdout, re.S), f"$ {command}\n{run.stdout}")

    def test_guide(self) -> None:
        self.follow("guide.md")
        seams = {(x, y) for x in range(WIDTH) for y in range(HEIGHT)
                 if is_on_seam(x, WIDTH) or is_on_seam(y, HEIGHT)}
        self.assertEqual(red_pixels(self.folder / "sweep-1-difference.png"), seams)

        (finding,) = page_data(self.folder / "trace/report.html")["traces"][0]["findings"]
        source = (ROOT / "examples/seam/soften.comp").read_text().splitlines()
        self.assertIn("imageLoad(scene, neighbour)", source[finding["shader"]["line"] - 1])

    def test_tool_page(self) -> None:
        self.follow("tool.md")


if __name__ == "__main__":
    unittest.main()
