"""The check of kept SPIR-V notices every kind of change. The argument is the script's path."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SCRIPT = sys.argv.pop(1)

# Stands in for a current glslang, which the tests cannot count on.
COMPILER = """#!/bin/sh
[ "$1" = --version ] && echo "Glslang Version: 11:{version}" && exit
while [ "$1" != -o ]; do shift; done
printf 'word' > "$2"
"""


class Staleness(unittest.TestCase):
    def setUp(self) -> None:
        temporary = tempfile.TemporaryDirectory()
        self.addCleanup(temporary.cleanup)
        self.folder = Path(temporary.name)
        self.write("tile.glsl", "#extension GL_QCOM_tile_shading : require\n")
        self.write("a.comp", '// variant x: -DX\n// variant y: -DY\n#include "tile.glsl"\n')
        self.write("plain.comp", "void main() {}\n")
        self.assertEqual(self.regenerate("15.4.0").returncode, 0)

    def write(self, name: str, text: str) -> None:
        (self.folder / name).write_text(text)

    def run_script(self, *arguments: str) -> subprocess.CompletedProcess[str]:
        command = [sys.executable, SCRIPT, *arguments, str(self.folder)]
        return subprocess.run(command, capture_output=True, text=True)

    def regenerate(self, version: str) -> subprocess.CompletedProcess[str]:
        self.write("glslang", COMPILER.format(version=version))
        (self.folder / "glslang").chmod(0o755)
        return self.run_script("regenerate", str(self.folder / "glslang"))

    def assert_noticed(self, complaint: str) -> None:
        result = self.run_script("check")
        self.assertEqual(result.returncode, 1)
        self.assertIn(complaint, result.stderr)
        self.regenerate("16.0.0")
        self.assertEqual(self.run_script("check").returncode, 0)

    def test_only_tile_shaders_are_kept(self) -> None:
        kept = sorted(path.name for path in self.folder.glob("*.spv"))
        self.assertEqual(kept, ["a.comp.x.spv", "a.comp.y.spv"])
        self.assertEqual(self.run_script("check").returncode, 0)

    def test_changed_source(self) -> None:
        self.write("a.comp", (self.folder / "a.comp").read_text() + "int more;\n")
        self.assert_noticed("a.comp.x.spv is stale")

    def test_changed_include(self) -> None:
        self.write("tile.glsl", "#extension GL_QCOM_tile_shading : enable\n")
        self.assert_noticed("a.comp.y.spv is stale")

    def test_changed_spirv(self) -> None:
        self.write("a.comp.x.spv", "else")
        self.assert_noticed("a.comp.x.spv is stale")

    def test_removed_source(self) -> None:
        (self.folder / "a.comp").unlink()
        self.assert_noticed("a.comp.x.spv has no source")
        self.assertEqual(list(self.folder.glob("*.spv")), [])

    def test_old_compiler_is_refused(self) -> None:
        result = self.regenerate("12.0.0")
        self.assertEqual(result.returncode, 1)
        self.assertIn("15.4", result.stderr)


if __name__ == "__main__":
    unittest.main()
