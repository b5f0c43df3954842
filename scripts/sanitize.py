#!/usr/bin/env python3
"""Run a build's tests on a second build that has a sanitizer.

A test that only loads the driver is not built again: it gets the second driver, and the sanitizer's
library through LD_PRELOAD. The command and the tests that link the driver's objects are.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
MANIFEST = "src/icd.json"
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
# The usual exit status, 1, is one that tests expect of the command.
VARIABLES = {
    "UBSAN_OPTIONS": "exitcode=99:print_stacktrace=1",
    "ASAN_OPTIONS": "exitcode=99:allocator_may_return_null=1:quarantine_size_mb=32",
    "TSAN_OPTIONS": f"halt_on_error=1:suppressions='{ROOT}/scripts/thread-suppressions.txt'",
}

# Left out unless named.
LEFT_OUT = [
    # They repeat another test under other settings.
    "*_avx2", "*_sse4", "conformance_default", "conformance_adreno*", "conformance_*_tiles",
    "install",
    # It asks glibc's allocator for its figures, and ASan replaces that.
    "churn",
    # They run nothing of the driver or the command.
    "conformance_runner", "declarations_*", "deferred_reference", "exports", "kept_spirv_is_fresh",
    "kit", "staleness",
]
# `./dev test` runs these under ASan only, and starts them in this order.
SLOW = [
    "conformance_checked", "applications", "check_barriers", "check_pixels", "tool_reader",
    "tool_sweep", "check_contents", "deferred", "allocations", "binning", "tool_guide",
    "determinism", "random_scenes", "tool_trace", "tool_report", "window_programs", "x11",
    "conformance_invalid", "tool_page", "check_reports", "bad_modules", "disk_cache",
]
# Further options of ASan, and the tests that get them.
ASAN_EXTRAS = {
    # They run others' programs or drivers, whose leaks are not ours.
    "detect_leaks=0": [
        "applications", "bench_pictures", "deferred", "vulkaninfo", "wayland", "window_*", "x11",
    ],
    # It measures resident memory, in which freed blocks would count.
    "quarantine_size_mb=1": ["binning"],
    # It has SPIRV-Cross crash, in the child that the command starts for that reason.
    "handle_segv=0": ["tool_reader"],
}

Test = dict[str, Any]


def introspect(build: Path, topic: str) -> Any:
    return json.loads((build / f"meson-info/intro-{topic}.json").read_text("utf-8"))


def matches(test: Test, patterns: Iterable[str]) -> bool:
    return any(fnmatch(test["name"], pattern) for pattern in patterns)


def is_in_suite(test: Test, suite: str) -> bool:
    return f"tilepipe:{suite}" in test["suite"]


def only_loads_driver(test: Test, build: Path) -> bool:
    manifest = test["env"].get("VK_DRIVER_FILES")
    return manifest == str(build / MANIFEST) and not is_in_suite(test, "tool")


def choose_tests(build: Path, sanitizer: Sanitizer, names: list[str]) -> list[Test]:
    def is_wanted(test: Test) -> bool:
        if names:
            return test["name"] in names
        has_suite = not sanitizer.suite or is_in_suite(test, sanitizer.suite)
        return has_suite and not matches(test, LEFT_OUT)

    return list(filter(is_wanted, introspect(build, "tests")))


def configure(sanitizer: Sanitizer, folder: Path) -> None:
    command = ["meson", "setup", str(folder), str(ROOT), f"-Db_sanitize={sanitizer.flags}"]
    command += ["-Dtests=enabled", "-Doptimization=1", "-Ddebug=false"]
    command += ["-Dc_args=-g1 -fno-sanitize-recover=all"]
    if (folder / "build.ninja").exists():
        command.append("--reconfigure")
    compilers = {"CC": "gcc", "CXX": "g++"}
    subprocess.run(command, env=os.environ | compilers, stdout=subprocess.DEVNULL, check=True)


def with_preloaded_driver(test: Test, build: Path, folder: Path, library: str) -> Test:
    def redirect(value: str) -> str:
        return str(folder / MANIFEST) if value == str(build / MANIFEST) else value

    variables = {name: redirect(value) for name, value in test["env"].items()}
    return test | {
        "cmd": list(map(redirect, test["cmd"])),
        "env": variables | {"LD_PRELOAD": library},
        "workdir": build,
    }


def build_tests(build: Path, kind: str, names: list[str]) -> list[Test]:
    sanitizer, folder = SANITIZERS[kind], build / kind
    configure(sanitizer, folder)
    library = subprocess.check_output(["gcc", f"-print-file-name={sanitizer.library}"], text=True)
    preloaded = [with_preloaded_driver(test, build, folder, library.strip())
                 for test in choose_tests(build, sanitizer, names)
                 if only_loads_driver(test, build)]
    rebuilt: list[Test] = [
        test | {"workdir": folder} for test in choose_tests(folder, sanitizer, names)
        if not only_loads_driver(test, folder)
    ]

    needed = {target for test in rebuilt for target in test["depends"]}
    targets = [os.path.relpath(target["filename"][0], folder)
               for target in introspect(folder, "targets") if target["id"] in needed]
    subprocess.run(["ninja", "-C", folder, "src/libvulkan_tilepipe.so", *targets], check=True)
    return preloaded + rebuilt


def run_program(test: Test, reports: Path) -> tuple[bool, bytes]:
    environment = os.environ | test["env"] | VARIABLES
    extras = [option for option, patterns in ASAN_EXTRAS.items() if matches(test, patterns)]
    environment["ASAN_OPTIONS"] += ":".join(["", f"log_path='{reports}/report'", *extras])
    try:
        result = subprocess.run(
            test["cmd"],
            cwd=test["workdir"],
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=SLOWDOWN * test["timeout"],
        )
        return result.returncode in (0, SKIPPED), result.stdout
    except subprocess.TimeoutExpired as error:
        return False, (error.stdout or b"") + b"It took too long."


def run_test(test: Test) -> bool:
    start = time.monotonic()
    # ASan reports into files, so an error counts even in a child that the test expects to fail.
    with tempfile.TemporaryDirectory() as folder:
        passed, output = run_program(test, Path(folder))
        reports = b"".join(path.read_bytes() for path in Path(folder).iterdir())
    passed &= b"==ERROR: " not in reports
    line = f"{test['name']:32} {'OK' if passed else 'FAIL':4} {time.monotonic() - start:6.1f}s"
    print(line if passed else f"{line}\n{(output + reports).decode(errors='replace')}", flush=True)
    return passed


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev sanitize", description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    # Prints the names of the tests that `./dev test` also runs without a sanitizer.
    parser.add_argument("--list-plain", action="store_true", help=argparse.SUPPRESS)
    parser.add_argument("sanitizer", choices=SANITIZERS, help="address includes UBSan")
    parser.add_argument("names", nargs="*", metavar="NAME", help="default: those that CI runs")
    options = parser.parse_args()

    build = options.build.resolve()
    known = {test["name"] for test in introspect(build, "tests")}
    if options.list_plain:
        # The same C runs optimised in a test's repeats for other instruction sets.
        repeated = {name for name in known if f"{name}_avx2" in known}
        print(*sorted(known - repeated - set(SLOW)), sep="\n")
        return 0
    if unknown := set(options.names) - known:
        parser.error(f"there is no test {min(unknown)}")

    tests = build_tests(build, options.sanitizer, options.names)
    tests.sort(key=lambda test: [*SLOW, test["name"]].index(test["name"]))
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(run_test, tests))
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
