"""An installation works from wherever it is put, with nothing of the build folder.

Arguments: the build folder, a C file that uses the headers, and the compiler's command.
"""

import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

BUILD, SOURCE, *COMPILER = sys.argv[1:]


def run(*command: object, **variables: object) -> str:
    environment = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("VK_", "TILEPIPE_", "LD_LIBRARY_PATH"))
    }
    environment |= {"TILEPIPE_CACHE": "off", **{k: str(v) for k, v in variables.items()}}
    result = subprocess.run(
        [str(part) for part in command], env=environment, capture_output=True, text=True
    )
    if result.returncode != 0:
        raise AssertionError(f"{command} failed:\n{result.stdout}{result.stderr}")
    return result.stdout


class Installation(unittest.TestCase):
    root: Path

    @classmethod
    def setUpClass(cls) -> None:
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        staged = Path(folder.name, "staged")
        run("meson", "install", "-C", BUILD, "--no-rebuild", DESTDIR=staged)
        cls.root = staged.rename(Path(folder.name, "moved")).resolve()

    def installed(self, name: str) -> Path:
        (path,) = (path for path in self.root.rglob(name) if path.is_file())
        return path

    def pkg_config(self, option: str) -> str:
        folder = self.installed("tilepipe.pc").parent
        return run("pkg-config", option, "tilepipe", PKG_CONFIG_PATH=folder).strip()

    def test_the_manifest_names_the_installed_driver(self) -> None:
        manifest = Path(self.pkg_config("--variable=manifest"))
        library = manifest.parent / json.loads(manifest.read_text())["ICD"]["library_path"]
        self.assertEqual(library.resolve(), self.installed("libvulkan_tilepipe.so"))

    def test_the_loader_finds_the_driver(self) -> None:
        data = self.installed("tilepipe.json").parents[2]
        output = run(self.installed("tilepipe-conformance"), "spec.P1.dispatch", XDG_DATA_DIRS=data)
        self.assertRegex(output, r"\b[1-9]\d* passed, 0 failed, 0 skipped")

    def test_the_command_finds_the_driver(self) -> None:
        script = 'echo "$VK_DRIVER_FILES" && exec "$0" spec.P1.dispatch'
        conformance = self.installed("tilepipe-conformance")
        output = run(self.installed("tilepipe"), "run", "--", "sh", "-c", script, conformance)
        self.assertEqual(output.splitlines()[0], str(self.installed("tilepipe.json")))

    def test_the_headers_compile(self) -> None:
        flags = self.pkg_config("--cflags").split()
        used = run(*COMPILER, "-fsyntax-only", "-MD", "-MF", "-", SOURCE, *flags).split()
        self.assertIn(self.installed("vulkan_qcom.h"), [Path(name).resolve() for name in used])

    def test_the_manual_page_is_there(self) -> None:
        self.assertEqual(self.installed("tilepipe.1").parent.name, "man1")


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
