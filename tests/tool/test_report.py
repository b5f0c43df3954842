"""The data of `tilepipe report`, and the files that it writes."""

import shutil
import unittest
from typing import Any

from harness import HEIGHT, KEPT, SUBJECT, WIDTH, ToolTest, read_data_url

PICTURE_B = 4 * WIDTH * HEIGHT


def advice_of(it: Any) -> dict[str, int]:
    return {advice["kind"]: advice["wasted_B"] for advice in it["advice"]}


class ReportTest(ToolTest):
    def passes(self, scene: str, *options: str) -> Any:
        self.trace(scene)
        return self.report("trace", *options)["traces"][-1]["passes"]

    def test_only_a_wholly_overdrawn_load_is_waste(self) -> None:
        wasted = {"overdrawn-load": PICTURE_B}
        self.assertEqual(
            {it["name"]["labels"]: advice_of(it) for it in self.passes("loads")},
            {"opaque": wasted, "cleared": wasted, "partial": {}, "blended": {}, "masked": {},
             "discarding": {}, "depth-tested": {}})

    def test_round_trip(self) -> None:
        _, patch = self.passes("frames", "--frames", "4")
        self.assertEqual((patch["frame"], advice_of(patch)), (4, {"round-trip": 2 * PICTURE_B}))

    def test_heavy_shading(self) -> None:
        self.assertEqual([list(advice_of(it)) for it in self.passes("heavy")],
                         [["overdraw"], ["tiny-triangles"]])

    def test_stored_samples(self) -> None:
        self.assertEqual(advice_of(self.passes("shapes")[0]),
                         {"stored-samples": 101 * 60 * 4 * 4 * 2})

    def test_why_subpasses_did_not_merge(self) -> None:
        merged, first, second = self.passes("subpasses")
        self.assertEqual([it["subpass_count"] for it in (merged, first, second)], [2, 1, 1])
        self.assertEqual([it["split_reason"] for it in (merged, first)], ["", ""])
        self.assertIn("BY_REGION", second["split_reason"])
        self.assertEqual((second["name"]["object"], list(advice_of(second))),
                         ("global", ["unmerged-subpass"]))
        self.assertEqual(
            [[it["attachments"][0][key] for key in ("is_used_earlier", "is_used_later")]
             for it in (merged, first, second)], [[0, 0], [0, 1], [1, 0]])

    def test_formats_show_their_colours(self) -> None:
        self.trace("formats")
        data = self.report()
        plain = [255 * value for value in (0.25, 0.5, 0.75)]
        curved = [255 * (1.055 * value ** (1 / 2.4) - 0.055) for value in (0.25, 0.5, 0.75)]
        attachments = data["traces"][0]["passes"][0]["attachments"]
        colours = (curved, plain, curved, curved, curved, [plain[0]] * 3)
        for it, expected in zip(attachments, colours, strict=True):
            url = data["pictures"][it["first_picture"]]
            for shown, value in zip(read_data_url(url)[50][50], expected):
                self.assertAlmostEqual(shown, value, delta=1, msg=it["format"])

    def test_equal_pictures_are_kept_once(self) -> None:
        self.trace("frames")
        self.assertEqual(len(self.report()["pictures"]), 3)

    def test_only_stored_pictures(self) -> None:
        self.tool("run", "--trace", "trace", SUBJECT, "frames", TILEPIPE_TRACE_PICTURES="stored")
        attachments = self.report()["traces"][0]["passes"][0]["attachments"]
        self.assertEqual({it["role"]: it["picture_count"] for it in attachments},
                         {"colour 0": 1, "depth": 0})

    def test_finding_has_its_pass_and_its_glsl(self) -> None:
        self.trace("fault", "--check", status=1)
        (trace,) = self.report()["traces"]
        (finding,) = trace["findings"]
        self.assertEqual(finding["pass_index"], 2)
        shader = finding["shader"]
        self.assertIn("imageLoad(scene", shader["glsl"].splitlines()[shader["glsl_line"] - 1])
        self.assertIn("gl_TileOffsetQCOM + ", shader["glsl"])

    def test_replaces_no_file_but_its_own(self) -> None:
        trace = shutil.copy(KEPT, self.folder)
        (self.folder / "report.html").write_text("mine")
        self.assertIn("report-2.html", self.tool("report", ".").stdout)
        self.tool("report", ".", "--output", "report-2.html")
        for path in ("report.html", trace):
            self.refuses("left alone", "report", ".", "--output", path)
        self.assertEqual((self.folder / "report.html").read_text(), "mine")
        self.assertEqual(len(list(self.folder.iterdir())), 3)

    def test_bad_arguments(self) -> None:
        self.refuses("holds no trace", "report", ".")
        self.refuses("cannot read absent", "report", "absent")
        self.refuses("cannot write", "report", KEPT, "--output", "absent/page.html")


if __name__ == "__main__":
    unittest.main()
