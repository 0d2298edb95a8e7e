"""Runs cmocka programs and unittest files side by side, and ends with one line: N passed, M failed.

A test that is skipped counts as failed, and so does a file that runs none.
"""
import os
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import NamedTuple

MOST_SECONDS = 1800


class Outcome(NamedTuple):
    name: str
    passed: int
    failed: int
    seconds: float
    output: str


def command_for(name: str) -> list[str]:
    path = Path(name)
    if path.suffix != ".py":
        return [name]
    return [sys.executable, "-m", "unittest", "discover", "-v", "-s", str(path.parent), "-p", path.name]


def count_unittest(output: str) -> tuple[int, int]:
    closing = re.findall(r"^Ran (\d+) tests? in .*\n\n(.*)", output, re.MULTILINE)
    if not closing:
        return 0, 0
    ran, verdict = closing[-1]
    # A test with several failed subtests is named several times.
    failed = len(set(re.findall(r"^(?:FAIL|ERROR): \w+ \(\S+\)", output, re.MULTILINE)))
    failed += sum(int(count) for count in re.findall(r"(?:skipped|expected failures)=(\d+)", verdict))
    return max(int(ran) - failed, 0), failed


def count_cmocka(output: str) -> tuple[int, int]:
    passed = output.count("[       OK ]")
    return passed, output.count("[ RUN      ]") - passed


def run_file(name: str) -> Outcome:
    start = time.monotonic()
    try:
        done = subprocess.run(command_for(name), stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, timeout=MOST_SECONDS, check=False)
    except subprocess.TimeoutExpired as hung:
        return Outcome(name, 0, 1, MOST_SECONDS, (hung.output or b"").decode(errors="replace") + "\nno end")
    output = done.stdout.decode(errors="replace")
    passed, failed = count_unittest(output) if name.endswith(".py") else count_cmocka(output)
    if done.returncode != 0 or passed == 0:
        failed = max(failed, 1)
    return Outcome(name, passed, failed, time.monotonic() - start, output)


def main(names: list[str]) -> int:
    # The files share the cores, and no test may see the settings of the make that started this.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    for setting in ("MAKEFLAGS", "MFLAGS", "MAKELEVEL"):
        os.environ.pop(setting, None)
    passed = failed = 0
    with ThreadPoolExecutor(min(len(os.sched_getaffinity(0)), 8)) as pool:
        for future in as_completed([pool.submit(run_file, name) for name in names]):
            outcome = future.result()
            passed, failed = passed + outcome.passed, failed + outcome.failed
            if outcome.failed:
                print(outcome.output)
            word = "FAIL" if outcome.failed else "ok"
            print(f"{word:4} {outcome.passed + outcome.failed:4} {outcome.seconds:6.1f} s  {outcome.name}", flush=True)
    print(f"{passed} passed, {failed} failed")
    return 1 if failed or not passed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
