#!/usr/bin/env python3
"""Run a build's tests on a second driver that is built with a sanitizer.

Only the driver is built again. The test programs stay as they are, and get the sanitizer's library
through LD_PRELOAD.
"""

import argparse
import json
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
SLOWDOWN = 4
SKIPPED = 77


@dataclass(frozen=True)
class Sanitizer:
    flags: str
    library: str
    suite: str  # empty for all


SANITIZERS = {
    "address": Sanitizer("address,undefined", "libasan.so", ""),
    "thread": Sanitizer("thread", "libtsan.so", "threaded"),
}
VARIABLES = {
    "UBSAN_OPTIONS": "print_stacktrace=1",
    "ASAN_OPTIONS": "allocator_may_return_null=1:quarantine_size_mb=32",
    "TSAN_OPTIONS": f"halt_on_error=1:suppressions='{ROOT}/scripts/thread-suppressions.txt'",
}

# Left out unless named: repeats of a test under other settings, the slowest tests, and those that
# measure memory, replace the allocator, choose a driver themselves or run others' programs.
LEFT_OUT = [
    "*_avx2", "*_sse4", "conformance_adreno*", "conformance_odd_tiles", "conformance_default",
    "conformance_checked", "check_barriers", "check_contents", "check_pixels", "deferred",
    "determinism", "window_programs",
    "binning", "churn", "bench_pictures", "kit", "applications",
]
# These start servers, or load lavapipe, whose leaks are not ours.
LEAKY = ["x11", "wayland", "window_programs", "deferred"]

Test = dict[str, Any]


def build_driver(sanitizer: Sanitizer, folder: Path) -> None:
    if not (folder / "build.ninja").exists():
        options = [f"-Db_sanitize={sanitizer.flags}", "-Doptimization=1", "-Ddebug=false"]
        options += ["-Dc_args=-g1 -fno-sanitize-recover=all"]
        options += [f"-D{part}=disabled" for part in ("examples", "tests", "tool")]
        subprocess.run(
            ["meson", "setup", *options, str(folder), str(ROOT)],
            env=os.environ | {"CC": "gcc", "CXX": "g++"},
            stdout=subprocess.DEVNULL,
            check=True,
        )
    subprocess.run(["ninja", "-C", str(folder), "src/libvulkan_tilepipe.so"], check=True)


def choose_tests(build: Path, sanitizer: Sanitizer, names: list[str]) -> list[Test]:
    def is_wanted(test: Test) -> bool:
        if names:
            return test["name"] in names
        suites = ["", *(suite.partition(":")[2] for suite in test["suite"])]
        return sanitizer.suite in suites and not any(fnmatch(test["name"], p) for p in LEFT_OUT)

    def uses_driver(test: Test) -> bool:
        manifest = test["env"].get("VK_DRIVER_FILES")
        return manifest == str(build / "src/icd.json") and build in Path(test["cmd"][0]).parents

    tests = json.loads((build / "meson-info/intro-tests.json").read_text("utf-8"))
    return [test for test in tests if uses_driver(test) and is_wanted(test)]


def run_test(test: Test, build: Path, variables: dict[str, str]) -> bool:
    environment = os.environ | test["env"] | variables
    if test["name"] in LEAKY:
        environment["ASAN_OPTIONS"] += ":detect_leaks=0"
    start = time.monotonic()
    try:
        result = subprocess.run(
            test["cmd"],
            cwd=build,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=SLOWDOWN * test["timeout"],
        )
        passed, output = result.returncode in (0, SKIPPED), result.stdout
    except subprocess.TimeoutExpired as error:
        passed, output = False, (error.stdout or b"") + b"It took too long."
    line = f"{test['name']:32} {'OK' if passed else 'FAIL':4} {time.monotonic() - start:6.1f}s"
    print(line if passed else f"{line}\n{output.decode(errors='replace')}", flush=True)
    return passed


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev sanitize", description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("sanitizer", choices=SANITIZERS, help="address includes UBSan")
    parser.add_argument("names", nargs="*", metavar="NAME", help="default: those that CI runs")
    options = parser.parse_args()

    build, sanitizer = options.build.resolve(), SANITIZERS[options.sanitizer]
    tests = choose_tests(build, sanitizer, options.names)
    if len(tests) < max(1, len(set(options.names))):
        parser.error("not every name is that of a test that loads the driver")
    folder = build / options.sanitizer
    build_driver(sanitizer, folder)

    library = subprocess.check_output(["gcc", f"-print-file-name={sanitizer.library}"], text=True)
    manifest = str(folder / "src/icd.json")
    variables = VARIABLES | {
        "LD_PRELOAD": library.strip(), "VK_DRIVER_FILES": manifest, "VK_ICD_FILENAMES": manifest
    }
    tests.sort(key=lambda test: -int(test["timeout"]))  # the longest first
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(lambda test: run_test(test, build, variables), tests))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
