"""Runs a seeded sample of the Khronos CTS on a driver, and compares it with the known failures."""

import argparse
import collections
import fnmatch
import os
import queue
import random
import re
import subprocess
import sys
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Iterator

ROOT = Path(__file__).resolve().parent.parent
PREFIX = "dEQP-VK."

GROUPS = """
    api binding_model clipping compute conditional_rendering descriptor_indexing device_group draw
    dynamic_rendering dynamic_state fragment_operations fragment_shader_interlock geometry glsl
    image imageless_framebuffer info memory memory_model multiview pipeline query_pool
    rasterization renderpass renderpass2 robustness spirv_assembly ssbo subgroups synchronization
    synchronization2 tessellation texture transform_feedback ubo ycbcr
""".split()

PASSED = {"Pass", "QualityWarning", "CompatibilityWarning"}
UNSUPPORTED = "NotSupported"
CASES_PER_PROCESS = 400

CASE_START = re.compile(r"Test case '(.*)'\.\.$")
CASE_RESULT = re.compile(
    r"  (Pass|Fail|QualityWarning|CompatibilityWarning|NotSupported|ResourceError|InternalError"
    r"|Waiver) \((.*)"
)


@dataclass(frozen=True)
class Result:
    case: str
    status: str
    detail: str


@dataclass(frozen=True)
class Runner:
    deqp: Path
    manifest: Path
    timeout_s: float

    def start(self, *options: str) -> "subprocess.Popen[str]":
        driver = {"VK_DRIVER_FILES": str(self.manifest), "VK_ICD_FILENAMES": str(self.manifest)}
        environment = {"TILEPIPE_CACHE": "off", **os.environ, **driver}
        fixed = [f"--deqp-log-filename={os.devnull}", "--deqp-shadercache=disable",
                 "--deqp-log-images=disable", "--deqp-log-shader-sources=disable"]
        # It finds its data relative to its own folder.
        return subprocess.Popen(
            [str(self.deqp), *fixed, *options], cwd=self.deqp.parent, env=environment,
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace")

    def lines(self, process: "subprocess.Popen[str]") -> Iterator[str]:
        """Raises queue.Empty when the process is silent for too long."""
        lines: "queue.Queue[str | None]" = queue.Queue()

        def read(output: IO[str]) -> None:
            for line in output:
                lines.put(line.rstrip("\n"))
            lines.put(None)

        threading.Thread(target=read, args=(process.stdout,), daemon=True).start()
        while (line := lines.get(timeout=self.timeout_s)) is not None:
            yield line

    def run_until_crash(self, cases: list[str]) -> list[Result]:
        results: list[Result] = []
        running, last_line, ending = None, "", "Crash"
        with tempfile.NamedTemporaryFile("w", suffix=".txt") as listing:
            listing.write("\n".join(cases) + "\n")
            listing.flush()
            process = self.start(f"--deqp-caselist-file={listing.name}")
            try:
                for line in self.lines(process):
                    last_line = line or last_line
                    if start := CASE_START.match(line):
                        running = start[1]
                    elif running and (result := CASE_RESULT.match(line)):
                        results.append(Result(running, result[1], result[2].removesuffix(")")))
                        running = None
            except queue.Empty:
                ending = "Timeout"
            finally:
                process.kill()
                process.wait()
        if running:
            results.append(Result(running, ending, last_line))
        return results or [Result(case, "Missing", last_line) for case in cases]

    def run(self, cases: list[str]) -> list[Result]:
        results: list[Result] = []
        while cases:
            results += self.run_until_crash(cases)
            done = {result.case for result in results}
            cases = [case for case in cases if case not in done]
        return results

    def list_cases(self, group: str, cache: Path) -> list[str]:
        """A group takes long to list, so the list is kept until deqp-vk changes."""
        path = cache / f"{group}.{int(self.deqp.stat().st_mtime)}.txt"
        if not path.exists():
            process = self.start(f"--deqp-case={PREFIX}{group}.*", "--deqp-runmode=stdout-caselist")
            output = process.communicate()[0]
            cases = re.findall(r"^TEST: (.*)$", output, re.MULTILINE)
            if process.returncode or not cases:
                sys.exit(f"deqp-vk lists no group {group}:\n{output[-1000:]}")
            path.write_text("\n".join(cases))
        return path.read_text().splitlines()


def choose(cases: list[str], pattern: str, count: int, seed: int) -> list[str]:
    if "." in pattern:
        wanted = re.compile(fnmatch.translate(f"{PREFIX}{pattern}*"))
        cases = [case for case in cases if wanted.match(case)]
    if count and len(cases) > count:
        cases = random.Random(f"{seed} {pattern}").sample(cases, count)
    return sorted(cases)


def read_known_failures(path: Path) -> list[str]:
    lines = (line.partition("#")[0].strip() for line in path.read_text("utf-8-sig").splitlines())
    return [line for line in lines if line]


def report(results: dict[str, list[Result]], known: list[str]) -> bool:
    totals: collections.Counter[str] = collections.Counter()
    columns = ["passed", "unsupported", "known", "failed"]
    rows = [f"{'group':<32}" + "".join(f"{column:>12}" for column in columns)]
    for group, group_results in results.items():
        counts: collections.Counter[str] = collections.Counter()
        for result in group_results:
            is_known = any(fnmatch.fnmatchcase(result.case, pattern) for pattern in known)
            if result.status in PASSED:
                counts["passed"] += 1
            elif result.status == UNSUPPORTED:
                counts["unsupported"] += 1
            elif is_known and result.status == "Fail":
                counts["known"] += 1
            else:
                counts["failed"] += 1
                print(f"{result.status}: {result.case} ({result.detail[:200]})")
        totals += counts
        rows.append(f"{group:<32}" + "".join(f"{counts[column]:>12}" for column in columns))
    rows.append(f"{'all':<32}" + "".join(f"{totals[column]:>12}" for column in columns))
    print("\n".join(rows))
    print(f"{totals['passed']} passed, {totals['failed']} failed, "
          f"{totals['unsupported'] + totals['known']} skipped")
    return totals["failed"] == 0 and totals.total() > 0


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./dev cts", description=__doc__)
    add = parser.add_argument
    add("deqp", type=Path, metavar="PATH_TO_DEQP_VK")
    add("groups", nargs="*", default=GROUPS, metavar="GROUP",
        help="a group, or the start of some cases' names, such as 'glsl.loops' (default: all "
             "groups that apply)")
    add("-n", "--count", type=int, default=300, help="cases of each group; 0 for all (300)")
    add("--seed", type=int, default=1)
    add("-j", "--jobs", type=int, default=len(os.sched_getaffinity(0)))
    add("--timeout", type=float, default=180, help="seconds before a case counts as hung (180)")
    add("--driver", type=Path, default=ROOT / "icd.json", help="the manifest of the driver to run")
    add("--known-failures", type=Path, default=ROOT / "tests" / "cts" / "known-failures.txt")
    add("--output", type=Path, default=ROOT / "build" / "cts",
        help="the folder for case lists and results.tsv")
    arguments = parser.parse_intermixed_args()
    for path in (arguments.deqp, arguments.driver, arguments.known_failures):
        if not path.is_file():
            parser.error(f"{path} is not a file")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    runner = Runner(arguments.deqp.resolve(), arguments.driver.resolve(), arguments.timeout)
    arguments.output.mkdir(parents=True, exist_ok=True)

    shards: list[tuple[str, list[str]]] = []
    for group in arguments.groups:
        pattern = group.removeprefix(PREFIX)
        cases = runner.list_cases(pattern.partition(".")[0], arguments.output)
        cases = choose(cases, pattern, arguments.count, arguments.seed)
        shards += [(pattern, cases[first:first + CASES_PER_PROCESS])
                   for first in range(0, len(cases), CASES_PER_PROCESS)]

    results: dict[str, list[Result]] = collections.defaultdict(list)
    with ThreadPoolExecutor(arguments.jobs) as pool, \
            open(arguments.output / "results.tsv", "w", buffering=1) as table:
        outcomes = pool.map(runner.run, (cases for _, cases in shards))
        for number, ((group, _), outcome) in enumerate(zip(shards, outcomes), 1):
            results[group] += outcome
            table.writelines(f"{r.case}\t{r.status}\t{r.detail}\n" for r in outcome)
            print(f"[{number}/{len(shards)}] {group}", file=sys.stderr)
    return 0 if report(results, read_known_failures(arguments.known_failures)) else 1


if __name__ == "__main__":
    sys.exit(main())
