"""What the driver writes, read by the documented format."""

import json
import unittest
import zlib
from collections import Counter

from harness import HEIGHT, HOSTILE, HOSTILE_TEXT, SUBJECT, WIDTH, ToolTest
from trace_file import Record, heat_map, of_kind, read

CLOSED, LAST_FRAME, SIZE_LIMIT = 1, 2, 3
BLUE, TWICE_BLUE = bytes([51, 102, 153, 255]), bytes([102, 204, 255, 255])

Rect = tuple[int, int, int, int]
EVERYWHERE, PATCH = (0, 0, WIDTH, HEIGHT), (10, 20, 50, 30)


def pixels(rect: Rect) -> list[tuple[int, int]]:
    left, top, width, height = rect
    return [(x, y) for y in range(top, top + height) for x in range(left, left + width)]


def coverage(area: Rect, painted: Rect) -> list[int]:
    counts = Counter((y // 16, x // 16) for x, y in pixels(painted))
    return [counts[block] for block in sorted({(y // 16, x // 16) for x, y in pixels(area)})]


def frames_of(records: list[Record]) -> list[int]:
    return [record.numbers["frame"] for record in of_kind(records, "pass")]


def stop_reasons(records: list[Record]) -> list[int]:
    return [record.numbers["reason"] for record in of_kind(records, "stop")]


def traffic(record: Record) -> tuple[int, int]:
    return record.numbers["loaded_B"], record.numbers["stored_B"]


class TraceTest(ToolTest):
    def test_counts_and_pictures(self) -> None:
        records = self.trace("frames", "--frames", "1", "--tile-size", "48x32")
        _, background, color, depth, patch, patched, _ = records
        self.assertEqual([patch.numbers["tile_width"], patch.numbers["tile_height"]], [48, 32])
        self.assertEqual(heat_map(background, "fragments"), coverage(EVERYWHERE, EVERYWHERE))
        self.assertEqual(heat_map(patch, "fragments"), coverage(EVERYWHERE, PATCH))
        self.assertEqual(heat_map(patch, "primitives"),
                         [min(count, 1) for count in coverage(EVERYWHERE, PATCH)])
        self.assertEqual(traffic(color), (4 * WIDTH * HEIGHT, 4 * WIDTH * HEIGHT))
        self.assertEqual(traffic(depth), (0, 0))
        self.assertEqual(patched.numbers["drawn_B"], 2 * 4 * 50 * 30)
        inside = set(pixels(PATCH))
        self.assertEqual(zlib.decompress(patched.parts["texels"]),
                         b"".join(TWICE_BLUE if p in inside else BLUE for p in pixels(EVERYWHERE)))

    def test_views_samples_and_aprons(self) -> None:
        _, views, samples, resolved, apron, color, _ = self.trace("shapes", "--tile-size", "96x64")
        area, painted = (24, 9, 101, 60), (24, 9, 50, 60)
        self.assertEqual(heat_map(views, "fragments"), [2 * n for n in coverage(area, painted)])
        layer = b"".join(BLUE if x < 24 + 50 else bytes(4) for x, _ in pixels(area))
        self.assertEqual(zlib.decompress(samples.parts["texels"]), layer * 8)
        self.assertEqual(zlib.decompress(resolved.parts["texels"]), layer * 2)
        self.assertEqual(traffic(samples), (0, len(layer) * 8))

        # Two edges between columns and one between rows are each loaded again from both sides.
        self.assertEqual(traffic(color),
                         (4 * (WIDTH + 4 * 4) * (HEIGHT + 2 * 2), 4 * WIDTH * HEIGHT))
        self.assertEqual(heat_map(apron, "fragments"), coverage(EVERYWHERE, EVERYWHERE))
        self.assertEqual(apron.numbers["reserved_B"], 1 << 20)

    def test_every_triangle_counts(self) -> None:
        coats, specks = of_kind(self.trace("heavy"), "pass")
        self.assertEqual(set(heat_map(coats, "primitives")), {5})
        self.assertEqual(heat_map(specks, "primitives"),
                         [2000 * n for n in coverage(EVERYWHERE, (17, 3, 1, 1))])

    def test_frames_end_at_submits(self) -> None:
        for options, frames, reason in (
            ([], range(1, 11), LAST_FRAME),
            (["--frames", "3-4"], range(3, 5), LAST_FRAME),
            (["--frames", "all"], range(1, 13), CLOSED),
        ):
            records = self.trace("frames", *options)
            self.assertEqual(frames_of(records), sorted([*frames] * 2))
            self.assertEqual(stop_reasons(records), [reason])

    def test_frames_end_at_presents(self) -> None:
        self.assertEqual(frames_of(self.trace("present", "--frames", "2-9")), [2] * 4 + [3] * 4)

    def test_size_limit(self) -> None:
        run = self.tool("run", "--trace", "trace", "--frames", "all", "--", SUBJECT, "marathon",
                        TILEPIPE_TRACE_LIMIT="1")
        self.assertIn("TILEPIPE_TRACE_LIMIT", run.stderr)
        size = sum(path.stat().st_size for path in self.folder.glob("trace/*"))
        self.assertTrue(1_000_000 < size <= 1 << 20, size)
        records = read((self.folder / "trace/trace-0001.tptrace").read_bytes())
        self.assertEqual(stop_reasons(records), [SIZE_LIMIT])

    def test_crash_loses_nothing(self) -> None:
        records = self.trace("crash", status=128 + 9)
        self.assertEqual((frames_of(records), stop_reasons(records)), ([1, 1, 2, 2], []))
        timeline = json.loads((self.folder / "trace/trace-0001.timeline.json").read_text() + "]")
        self.assertEqual(sum(event.get("cat") == "pass" for event in timeline), 4)

    def test_full_disk_ends_only_the_trace(self) -> None:
        run = self.tool("run", "--trace", "trace", "--", "sh", "-c",
                        'trap "" XFSZ; ulimit -f 16; exec "$0" frames', SUBJECT)
        self.assertEqual(run.stderr.count("cannot be written"), 1)
        self.assertTrue(self.report()["traces"][0]["passes"])

    def test_timeline(self) -> None:
        self.tool("run", "--trace", "trace", "--tile-size=96x64", "--", SUBJECT, "order", HOSTILE)
        events = json.loads((self.folder / "trace/trace-0001.timeline.json").read_text("utf-8"))
        passes = [event for event in events if event.get("cat") == "pass"]
        self.assertEqual([event["name"] for event in passes],
                         ["render pass", HOSTILE_TEXT, HOSTILE_TEXT])
        tiles = [event for event in events if event.get("cat") == "tile"]
        self.assertEqual([event["name"] for event in tiles],
                         [f"tile at {x}, {y}" for y in (0, 64) for x in (0, 96, 192)])
        for tile in tiles:
            self.assertLessEqual(passes[2]["ts"], tile["ts"])
            self.assertLessEqual(tile["ts"] + tile["dur"], passes[2]["ts"] + passes[2]["dur"])

    def test_findings_outside_the_range_are_kept(self) -> None:
        records = self.trace("fault", "--check", "--frames", "1", status=1)
        (finding,) = of_kind(records, "finding")
        self.assertEqual((finding.parts["kind"], finding.numbers["frame"]),
                         (b"load-outside-tile", 2))
        # In 3 frames, the 16 pixels on both sides of a tile's edge each read 7 beyond the apron.
        self.assertEqual(of_kind(records, "repeats")[-1].numbers["count"], 3 * 16 * 2 * 7)

    def test_shaders_are_cached(self) -> None:
        self.tool("run", "--trace", "trace", "--", SUBJECT, "heavy", TILEPIPE_CACHE="cache")
        self.assertTrue(list(self.folder.glob("cache/*/*")))

    def test_existing_files_are_left_alone(self) -> None:
        (self.folder / "trace").mkdir()
        mine = [self.folder / "trace" / name
                for name in ("trace-0001.tptrace", "trace-0002.timeline.json", "notes.txt")]
        for path in mine:
            path.write_text("mine")
        self.assertTrue(self.trace("heavy"))
        self.assertEqual([path.read_text() for path in mine], ["mine"] * 3)
        self.assertEqual({path.name for path in self.folder.glob("trace/*") if path not in mine},
                         {"trace-0003.tptrace", "trace-0003.timeline.json"})

    def test_unusable_folder_is_explained(self) -> None:
        (self.folder / "file").write_text("mine")
        run = self.tool("run", "--", SUBJECT, "heavy", status=1, TILEPIPE_TRACE="file")
        self.assertRegex(run.stderr, "tilepipe: TILEPIPE_TRACE .*Not a directory")


if __name__ == "__main__":
    unittest.main()
