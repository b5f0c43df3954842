"""`tilepipe info`."""

import unittest

from harness import ToolTest
from trace_file import of_kind


class InfoTest(ToolTest):
    def rows(self, *arguments: str) -> dict[str, list[str]]:
        lines = self.tool("info", *arguments).stdout.splitlines()
        return {line.split()[0]: line.split()[1:] for line in lines if line}

    def test_lists_the_profiles(self) -> None:
        rows = self.rows()
        self.assertEqual(list(rows), ["profile", "generic", "adreno740", "adreno830", "adreno840"])
        self.assertEqual(rows["adreno740"], "3 MiB 2816 KiB 96x32 2016x2016 no no".split())

    def test_grid_fits_the_budget(self) -> None:
        rows = self.rows("--layers", "2", "--reserve", "1048576", "1920x1080", "r8g8b8a8_unorm:4",
                         "VK_FORMAT_D32_SFLOAT_S8_UINT")
        pixel_B = 2 * (4 * 4 + 4 + 1)
        self.assertEqual(rows["1920x1080,"][0], str(pixel_B))
        self.assertEqual(rows["generic"][:3], ["192x192", "10x6", "60"])
        for profile, budget_MiB in (("adreno740", 2), ("adreno830", 11), ("adreno840", 17)):
            width, height = map(int, rows[profile][0].split("x"))
            self.assertEqual((width % 96, height % 32), (0, 0))
            self.assertTrue(budget_MiB << 19 < width * height * pixel_B <= budget_MiB << 20)
            self.assertEqual(rows[profile][1], f"{-(-1920 // width)}x{-(-1080 // height)}")

    def test_size_just_below_a_thousand(self) -> None:
        rows = self.rows("--reserve", str((12 << 20) - 1023900), "64x64", "R8_UNORM")
        self.assertEqual(rows["generic"][-2:], ["0.976", "MiB"])

    def test_grid_is_the_one_that_runs(self) -> None:
        ran = of_kind(self.trace("frames", "--profile", "adreno830"), "pass")[0].numbers
        rows = self.rows("--profile", "adreno830", "200x100", "R8G8B8A8_UNORM", "D16_UNORM")
        self.assertEqual(rows["adreno830"][0], f"{ran['tile_width']}x{ran['tile_height']}")
        self.assertNotIn("generic", rows)

    def test_says_what_a_profile_lacks(self) -> None:
        self.assertEqual(self.rows("--apron", "2x2", "64x64", "R8_UNORM")["adreno840"],
                         "has no aprons".split())
        self.assertEqual(self.rows("--reserve", "4000000", "64x64", "R8_UNORM")["adreno740"],
                         "has a smaller tile heap".split())

    def test_bad_arguments(self) -> None:
        self.refuses("resolution and formats", "info", "64x64")
        self.refuses("must be WxH", "info", "64", "R8_UNORM")
        self.refuses("from 1 to 16384", "info", "0x64", "R8_UNORM")
        self.refuses("not a format", "info", "64x64", "RGBA8")
        self.refuses("cannot be an attachment", "info", "64x64", "BC1_RGB_UNORM_BLOCK")
        self.refuses("power of two", "info", "64x64", "R8_UNORM:3")


if __name__ == "__main__":
    unittest.main()
