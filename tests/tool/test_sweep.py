"""`tilepipe sweep`."""

import signal
import unittest

from harness import HEIGHT, HOSTILE, SUBJECT, WIDTH, ToolTest, red_pixels

ONLY_REVERSE = ("--tile-sizes", "none", "--tile-orders", "reverse", "--profiles", "none")


class SweepTest(ToolTest):
    def test_sound_program(self) -> None:
        run = self.tool("sweep", "--frames", "1", "--", SUBJECT, "frames", TMPDIR=".")
        for row in ("--tile-size 288x192", "--tile-order reverse", "--profile adreno840"):
            self.assertRegex(run.stdout, f"{row} +same")
        self.assertIn("No difference under 12 other tilings.", run.stdout)
        self.assertIn("went on after the frames", run.stdout)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_names_the_first_pass_that_differs(self) -> None:
        mine = self.folder / "sweep-1-second.png"
        mine.write_text("mine")
        run = self.tool("sweep", *ONLY_REVERSE, "--", SUBJECT, "order", HOSTILE, status=1)
        self.assertIn('differs is pass 3, in frame 2, labelled "</script>', run.stdout)
        self.assertRegex(run.stdout, 'In "</script>.*" .colour 0., 20000 of 20000 pixels')
        self.assertNotIn("\x1b", run.stdout.split("reproduce")[0])
        self.assertIn("tilepipe run --tile-order reverse -- ", run.stdout)
        # The two tiles swap their places in the order.
        self.assertEqual(len(red_pixels(self.folder / "sweep-2-difference.png")), WIDTH * HEIGHT)
        self.assertEqual(mine.read_text(), "mine")

    def sweep_hidden(self, place: str, status: int, *options: str) -> str:
        return self.tool("sweep", *ONLY_REVERSE, *options, "--", SUBJECT, "hidden-order", place,
                         status=status).stdout

    def test_storage_images_are_compared(self) -> None:
        self.assertIn(
            'In the storage image at set 0, binding 1 of vkCmdDraw #3, pipeline "counted", '
            "layer 1, 200 of 20000 pixels differ; the first is (0, 7).",
            self.sweep_hidden("image", 1))
        self.assertEqual(len(red_pixels(self.folder / "sweep-1-difference.png")), WIDTH)
        self.sweep_hidden("image", 0, "--compare", "stored")

    def test_what_may_follow_the_grid_is_compared_on_request(self) -> None:
        for place, text in {
            "attachment": 'In "the view" (colour 0), 20000 of 20000 pixels differ',
            "small image": "layer 1, 200 of 1600 pixels differ",
            "buffer": "200 of 500 words differ; the first is at byte 1200.",
        }.items():
            with self.subTest(place):
                self.sweep_hidden(place, 0)
                self.assertIn(text, self.sweep_hidden(place, 1, "--compare", "all"))

    def test_random_program(self) -> None:
        run = self.tool("sweep", "--output", "out", "--", SUBJECT, "unrepeatable", status=3)
        self.assertIn("The program is random", run.stdout)
        self.assertNotIn("--tile-size", run.stdout)
        self.assertTrue((self.folder / "out/sweep-1-difference.png").exists())

    def sweep_script(self, script: str, status: int) -> str:
        return self.tool("sweep", *ONLY_REVERSE, "--", "sh", "-c", script, SUBJECT,
                         status=status).stdout

    def test_other_passes_or_status_are_differences(self) -> None:
        self.assertIn("missing, or has another size", self.sweep_script(
            'if [ "$TILEPIPE_TILE_ORDER" ]; then "$0" shapes; else "$0" heavy; fi', 1))
        self.assertIn("has more passes", self.sweep_script(
            '"$0" formats; [ -z "$TILEPIPE_TILE_ORDER" ] || "$0" formats', 1))
        self.assertIn("ends in another way", self.sweep_script(
            '"$0" formats; [ -z "$TILEPIPE_TILE_ORDER" ]', 1))

    def test_signal_ends_the_sweep(self) -> None:
        self.sweep_script("kill -TERM $PPID; exec sleep 200", 128 + signal.SIGTERM)

    def test_ignored_signal_does_not(self) -> None:
        self.addCleanup(signal.signal, signal.SIGHUP, signal.signal(signal.SIGHUP, signal.SIG_IGN))
        self.sweep_script('kill -HUP $PPID; "$0" formats', 0)

    def test_stops_a_program_that_never_exits(self) -> None:
        run = self.tool("sweep", *ONLY_REVERSE, "--stop", "--frames=1-2", "--", SUBJECT, "endless")
        self.assertRegex(run.stdout, "reference +4 passes\n")

    def test_nothing_to_compare(self) -> None:
        run = self.tool("sweep", "--", "sh", "-c", "echo no luck; exit 4", status=2)
        self.assertIn("status 4\n    | no luck", run.stdout)
        self.assertIn("nothing to compare", run.stderr)

    def test_bad_lists(self) -> None:
        self.refuses("--tile-sizes is .*multiples", "sweep", "--tile-sizes", "32x32,7x7", "true")
        self.refuses("--compare must be", "sweep", "--compare", "none", "true")
        self.refuses("--profiles must be", "sweep", "--profiles", "generic,,", "true")


if __name__ == "__main__":
    unittest.main()
