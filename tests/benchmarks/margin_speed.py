"""Times `comder margin` against the guide's recipe, each as a whole process, and compares their figures.

Exits 1 if a figure differs or a target is missed.
"""

import argparse
import csv
import io
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parents[2]
COMDER = [sys.executable, "-m", "comder_gui"]
RECIPE = [sys.executable, str(ROOT / "tests" / "support" / "recipe.py")]
LEAST_SPEED_UP, MOST_MEGABYTES = 10, 500


def measure(command):
    """Seconds, peak megabytes and the output of one process."""
    with tempfile.TemporaryFile() as output:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, cwd=ROOT)
        peak = wait_for_peak_bytes(process)
        seconds = time.perf_counter() - started
        if process.returncode:
            sys.exit(f"{' '.join(command)} exited with {process.returncode}")
        output.seek(0)
        return seconds, peak / 1e6, list(csv.DictReader(io.StringIO(output.read().decode())))


def wait_for_peak_bytes(process):
    if hasattr(os, "wait4"):
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    peak, watched = 0, psutil.Process(process.pid)
    while process.poll() is None:  # on Windows, an environment's python.exe starts the real one as a child
        try:
            peak = max(peak, *(each.memory_info().peak_wset for each in [watched, *watched.children()]))
        except psutil.NoSuchProcess:
            break
        time.sleep(0.01)
    process.wait()
    return peak


def largest_difference(ours, theirs):
    return max(
        abs(float(mine[name]) - float(other[name]))
        for mine, other in zip(ours, theirs, strict=True)
        for name in other
        if name != "ptf"
    )


def summary(name, runs):
    seconds = [run[0] for run in runs]
    median, peak = statistics.median(seconds), max(run[1] for run in runs)
    spread = f"{min(seconds):.2f} to {max(seconds):.2f} in {len(runs)} runs"
    print(f"{name:14} {median:6.2f} s ({spread}), {peak:,.0f} MB")
    return median, peak


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    rounds = parser.parse_args().rounds
    print(f"{platform.system()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as folder:
        written = subprocess.check_output(
            [*COMDER, "sample", folder, "--size", "full"], cwd=ROOT, encoding="utf-8"
        )
        files, ours, theirs = written.splitlines(), [], []
        for _ in range(rounds):  # in turns, so that a busy machine slows both alike
            ours += [measure([*COMDER, "margin", *files, "--format", "csv"]) for _ in range(3)]
            theirs.append(measure([*RECIPE, *files]))
    seconds, megabytes = summary("comder margin", ours)
    speed_up = summary("recipe", theirs)[0] / seconds
    difference = largest_difference(ours[0][2], theirs[0][2])
    print(
        f"{speed_up:.1f} times faster (target {LEAST_SPEED_UP}), {megabytes:.0f} MB (target {MOST_MEGABYTES})"
    )
    print(f"largest difference from the recipe's unrounded figures: {difference:.4f} EUR")
    return int(speed_up < LEAST_SPEED_UP or megabytes >= MOST_MEGABYTES or difference > 0.0051)


if __name__ == "__main__":
    sys.exit(main())
