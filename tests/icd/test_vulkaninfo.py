"""vulkaninfo runs clean under each profile, and a bad setting is explained.

Usage: test_vulkaninfo.py VULKANINFO
"""

import os
import subprocess
import sys
import unittest

VULKANINFO = sys.argv.pop()


def vulkaninfo(profile: str) -> subprocess.CompletedProcess[str]:
    environment = {**os.environ, "TILEPIPE_PROFILE": profile}
    # Without a display, vulkaninfo does not ask about surfaces.
    for variable in ("DISPLAY", "WAYLAND_DISPLAY"):
        environment.pop(variable, None)
    return subprocess.run(
        [VULKANINFO, "--show-formats"], env=environment, capture_output=True, text=True
    )


class VulkaninfoTest(unittest.TestCase):
    def test_runs_clean(self) -> None:
        for profile in ("generic", "adreno740", "adreno830", "adreno840"):
            with self.subTest(profile):
                run = vulkaninfo(profile)
                self.assertEqual(run.returncode, 0, run.stderr)
                self.assertNotRegex(run.stderr, "ERROR|WARNING|tilepipe:")
                self.assertIn(f"tilepipe ({profile})", run.stdout)
                self.assertIn("VK_QCOM_tile_shading", run.stdout)
                self.assertEqual("VK_QCOM_image_processing" in run.stdout, profile == "generic")

    def test_names_a_bad_setting(self) -> None:
        run = vulkaninfo("mali")
        self.assertNotEqual(run.returncode, 0)
        self.assertRegex(run.stderr, "tilepipe: TILEPIPE_PROFILE .*adreno840")


if __name__ == "__main__":
    unittest.main()
