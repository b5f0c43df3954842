"""`tilepipe run`, and the command line as a whole."""

import re
import signal
import subprocess
import unittest

from harness import ROOT, SUBJECT, TOOL, ToolTest


class RunTest(ToolTest):
    def test_options_become_settings(self) -> None:
        run = self.tool("run", "--profile", "adreno740", "--tile-size=32x16", "--tile-order",
                        "random:3", "--threads=3", "--check", "--", "env",
                        status=2, TILEPIPE_PROFILE="bad")
        expected = {"TILEPIPE_PROFILE=adreno740", "TILEPIPE_TILE_SIZE=32x16", "TILEPIPE_CHECK=1",
                    "TILEPIPE_TILE_ORDER=random:3", "TILEPIPE_THREADS=3"}
        self.assertLessEqual(expected, set(run.stdout.splitlines()))
        self.assertIn("nothing was checked", run.stderr)

    def test_status_is_the_programs(self) -> None:
        self.tool("run", "sh", "-c", "exit 7", status=7)
        self.assertIn("signal", self.tool("run", "sh", "-c", "kill $$", status=128 + 15).stderr)
        self.assertIn("cannot run", self.tool("run", "./absent", status=127).stderr)

    def test_finding_fails_the_run(self) -> None:
        self.tool("run", "--", SUBJECT, "fault")
        self.assertIn("0 findings", self.tool("run", "--check", "--", SUBJECT, "frames").stderr)
        run = self.tool("run", "--check", "--", "sh", "-c", 'cd /; "$0" fault 2>/dev/null; true',
                        SUBJECT, status=1, TMPDIR=".")
        self.assertEqual(run.stderr, "tilepipe: 1 finding\n")
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_signal_reaches_the_program(self) -> None:
        with subprocess.Popen([TOOL, "run", "--", "sh", "-c", "echo; exec sleep 200"],
                              stdout=subprocess.PIPE) as process:
            assert process.stdout
            process.stdout.readline()
            process.terminate()
            self.assertEqual(process.wait(), 128 + signal.SIGTERM)

    def test_bad_arguments(self) -> None:
        self.refuses("not a command", "walk")
        self.refuses("name a program", "run", "--check")
        self.refuses("--chec is not an option", "run", "--chec", "--", "true")
        self.refuses("--trace needs a value", "run", "--trace", "--", "true")
        self.refuses("--tile-size is .* multiples of 16", "run", "--tile-size", "20x20", "true")
        self.refuses("--profile is .*adreno840", "run", "--profile", "mali", "true")
        self.refuses("--frames is", "run", "--trace", "t", "--frames", "5-2", "true")
        self.refuses("--frames needs --trace", "run", "--frames", "5", "true")
        self.refuses("cannot use the driver", "run", "--driver", "absent.json", "true")
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_manual_has_every_option(self) -> None:
        manual = (ROOT / "tools/tilepipe/tilepipe.1").read_text().replace("\\-", "-")
        for command in ("run", "sweep", "info", "report"):
            self.assertIn(command, self.tool("--help").stdout)
            section = manual.split(f".SH {command.upper()}")[1].split(".SH")[0]
            self.assertEqual(set(re.findall(r"--\w[\w-]*", self.tool(command, "--help").stdout)),
                             set(re.findall(r"--\w[\w-]*", section)))


if __name__ == "__main__":
    unittest.main()
