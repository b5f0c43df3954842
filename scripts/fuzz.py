#!/usr/bin/env python3
"""Run the libFuzzer targets in tests/fuzz, seeded with the project's own files.

Each target's corpus, log and findings stay in the build folder, and the next run goes on from them.
"""

import argparse
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from shaders import DEFAULT_TARGET, ROOT, STAGES, variants_of

TARGETS = ("module", "cache", "trace", "settings")
SLOW_INPUT_S = 60
# Most of the time goes into allocations otherwise. Leaks are looked for at the end only.
ASAN_OPTIONS = "malloc_context_size=2:quarantine_size_mb=16"


def module_seeds() -> Iterator[bytes]:
    for folder in ("bench", "examples", "tests", "tools"):
        for path in sorted((ROOT / folder).rglob("*")):
            if path.suffix == ".spvasm":
                yield subprocess.check_output(
                    ["spirv-as", "--target-env", DEFAULT_TARGET, "-o", "-", str(path)])
            for variant in variants_of(path) if path.suffix in STAGES else ():
                kept = variant.spirv_path
                yield kept.read_bytes() if variant.is_kept else variant.compile("glslangValidator")


def seeds(target: str) -> Iterator[bytes]:
    if target == "module":
        return module_seeds()
    pattern = "*.tptrace" if target == "trace" else f"{target}.seed"
    return (path.read_bytes() for path in (ROOT / "tests").rglob(pattern))


def start(build: Path, target: str, seconds: int) -> subprocess.Popen[bytes]:
    folder = build / "runs" / target
    corpus = folder / "corpus"
    if not corpus.exists():
        contents = list(seeds(target))
        corpus.mkdir(parents=True)
        for number, content in enumerate(contents):
            (corpus / f"seed-{number}").write_bytes(content)
    with (folder / "log").open("wb") as log:
        return subprocess.Popen(
            [build / "tests/fuzz" / f"fuzz_{target}", corpus, f"-max_total_time={seconds}",
             f"-timeout={SLOW_INPUT_S}", f"-artifact_prefix={folder}/", "-max_len=32768",
             "-detect_leaks=0", "-print_final_stats=1"],
            stdout=log, stderr=log, env={"ASAN_OPTIONS": ASAN_OPTIONS, **os.environ})


def finish(build: Path, target: str, process: subprocess.Popen[bytes]) -> bool:
    _, status, usage = os.wait4(process.pid, 0)
    log = build / "runs" / target / "log"
    runs = re.findall(r"number_of_executed_units: (\d+)", log.read_text("utf-8", "replace"))
    print(f"{target}: {runs[0] if runs else 'unknown'} inputs in "
          f"{usage.ru_utime + usage.ru_stime:.0f} s of CPU; "
          + (f"FAILED, see {log}" if status else "nothing found"), flush=True)
    return status == 0


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev fuzz", description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--seconds", type=int, default=1800, help="how long they run, side by side")
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=f"of {', '.join(TARGETS)}")
    options = parser.parse_args()
    if not set(options.targets) <= set(TARGETS) or options.seconds < 1:
        parser.error(f"the targets are {', '.join(TARGETS)}, and they run for at least a second")

    targets = dict.fromkeys(options.targets or TARGETS)
    programs = [f"tests/fuzz/fuzz_{target}" for target in targets]
    if subprocess.call(["ninja", "-C", options.build, *programs]) != 0:
        return 1
    running = {target: start(options.build, target, options.seconds) for target in targets}
    results = [finish(options.build, target, process) for target, process in running.items()]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
