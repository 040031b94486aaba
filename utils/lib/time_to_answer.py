# SPDX-License-Identifier: GPL-2.0-only
"""The part of utils/benchmark that measures control variates, rare losses and parallel jobs."""

import argparse
import json
import pathlib
import resource
import statistics
import subprocess
import time
from typing import Any

LAB = pathlib.Path(__file__).resolve().parents[2] / "build/queueing-lab"

HEAVY = [
    "queue --service=exp:0.9 --duration=1000000",
    "queue --service=erlang:1.8:3 --servers=2 --duration=1000000",
    "tdm --discipline=stdm --rate=0.225 --slots=1000000",
    "tdm --discipline=atdm --rate=0.225 --slots=1000000",
    "tdm --discipline=gated --rate=0.225 --slots=1000000",
    "slotted-queue --rate=0.45 --service=geo:2 --slots=2000000",
    "concentrator --marks=4 --prob=0.225 --slots=4000000",
    "buffer --rate=0.9 --capacity=1 --slots=1000000",
    "switch --ports=4 --scheduler=output --load=0.9 --slots=250000",
]

RARE = [
    "buffer --rate=0.5 --capacity=1 --buffer=15",
    "concentrator --marks=4 --prob=0.125 --buffer=13",
    "queue --service=exp:0.5 --buffer=29",
    "tdm --terminals=2 --rate=0.25 --buffer=16",
    "tdm --discipline=atdm --terminals=2 --rate=0.25 --buffer=15",
    "switch --ports=4 --scheduler=output --load=0.5 --buffer=13",
]


def validate(line: str) -> tuple[dict[str, Any], float, float]:
    """The report, and the processor time and the time on the clock that it took."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    start = time.monotonic()
    command = [str(LAB), "validate", *line.split(), "--json"]
    done = subprocess.run(command, stdout=subprocess.PIPE, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    used = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return json.loads(done.stdout), used, time.monotonic() - start


def measure_controls() -> None:
    print("The plain half-width over that with control variates, on the same run")
    for line in HEAVY:
        plain, controlled = (validate(line + flag)[0] for flag in ("", " --controlVariates"))
        name = "delay" if "delay" in plain["metrics"] else "wait"
        ratio = plain["metrics"][name]["halfWidth"] / controlled["metrics"][name]["halfWidth"]
        print(f"  {line:<66}{ratio:8.1f}", flush=True)


def measure_rare() -> None:
    print("Rare losses: theory, measurement, relative half-width, processor seconds")
    for line in RARE:
        report, used, _ = validate(line + " --rare")
        loss = report["metrics"]["loss"]
        width = (loss["halfWidth"] or float("nan")) / loss["theory"]
        figures = f"{loss['theory']:10.3g}{loss['simulated']:10.3g}{width:6.2f}{used:6.0f}"
        print(f"  {line:<60}{figures}  {report['verdict']}", flush=True)


def measure_coverage() -> None:
    runs = 40
    print(f"Rare losses in {runs} runs: intervals that miss, mean over theory, processor seconds")
    for line in RARE:
        results = [validate(f"{line} --rare --RngRun={run}") for run in range(1, runs + 1)]
        losses = [report["metrics"]["loss"] for report, _, _ in results]
        misses = sum(abs(m["simulated"] - m["theory"]) > (m["halfWidth"] or 0) for m in losses)
        ratio = statistics.mean(m["simulated"] / m["theory"] for m in losses)
        used = statistics.mean(seconds for _, seconds, _ in results)
        print(f"  {line:<60}{misses:4}{ratio:8.3f}{used:6.1f}", flush=True)


def measure_jobs() -> None:
    line = "queue --service=exp:0.7"
    one, two = (
        sum(validate(f"{line} --jobs={jobs} --RngRun={run}")[2] for run in (1, 3, 5))
        for jobs in (1, 2)
    )
    print(f"Three times {line}: {one:.1f} s with one job, {one / two:.2f} times as fast with two")


if __name__ == "__main__":
    parts = {"controls": measure_controls, "rare": measure_rare, "jobs": measure_jobs}
    usual = list(parts)
    parts["coverage"] = measure_coverage
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=list(parts), help="else all but coverage")
    chosen = parser.parse_args().part
    for part in [chosen] if chosen else usual:
        parts[part]()
