#!/usr/bin/env python3
"""Compare the CPU time of dimension with that of SciPy and Octave. Needs Go, python3-scipy, octave-queueing and GNU time."""
import math
import os
import re
import statistics
import subprocess
import tempfile
import time
import warnings
from pathlib import Path

import numpy
from scipy import integrate, optimize

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
TARGET = 40e6
ROUNDS = 3

# A fixed rule in log u and log v, for a peer that is tuned as well as written.
STEP = 0.25
U, V = numpy.meshgrid(numpy.exp(numpy.arange(-22, 22, STEP)), numpy.exp(numpy.arange(-30, 4, STEP)))


def integrand(v, u, rho, lib=math):
    """That of equation (6) of Chen and Jordan."""
    b = 1 + u + rho
    r = 2 / (b + lib.sqrt(b * b - 4 * rho))
    gap = 1 - rho * r * r
    return v * lib.exp(-v / r) * gap / ((1 - rho * r) ** 2 - rho * (1 - r) ** 2 * lib.exp(-gap * v / r))


def jobs_excess(capacity, traffic):
    return (capacity - traffic) * integrate.dblquad(integrand, 0, math.inf, 0, math.inf, args=(traffic / capacity,))[0] - TARGET


def tuned_jobs_excess(capacity, traffic):
    return (capacity - traffic) * STEP * STEP * numpy.sum(U * V * integrand(V, U, traffic / capacity, numpy)) - TARGET


def time_excess(capacity, traffic):
    rho = traffic / capacity
    return -capacity * (1 - rho) / rho * math.log1p(-rho) - TARGET


def scipy_solves(excess, count):
    """Solves for each second of CPU time, and the last answer. The bracket is the paper's, as a careful user would give it."""
    start = time.process_time()
    for traffic in numpy.linspace(10e6, 90e6, count).tolist():
        low = max(TARGET + traffic / 2, 1.001 * traffic)
        capacity = optimize.brentq(excess, low, TARGET + traffic, args=(traffic,), rtol=1e-9)
    return count / (time.process_time() - start), capacity


def octave_solves():
    out = subprocess.run(["octave", "-q", HERE / "blocking.m"], capture_output=True, text=True, check=True).stdout
    return tuple(map(float, out.split()))


def process(*command):
    """CPU seconds and peak MiB of a whole process. A direct child would count this script's memory as its own."""
    done = subprocess.run(["time", "-f", "%U %S %M", *command], capture_output=True, text=True, check=True)
    user, system, kibibytes = map(float, done.stderr.split()[-3:])
    return user + system, kibibytes / 1024


def sweep(points, output, *keys):
    steps = f"sweep.traffic={{from=10M,to=90M,steps={points}}}"
    return process("./dimension", "link", steps, *keys, "-o", output)


def our_solves(*keys, points=1_000_000):
    seconds, _ = sweep(points, "out.csv", *keys)
    with open("out.csv", "rb") as results:
        header = results.readline().split(b",")
        results.seek(-1000, os.SEEK_END)
        last = results.readlines()[-1].split(b",")
    return points / seconds, float(last[header.index(b"plan.capacity")])


def go_benchmark(package, name):
    """Seconds for one operation, on one core."""
    out = subprocess.run(["go", "test", package, "-run", "^$", "-bench", name, "-cpu", "1"],
                         cwd=ROOT, capture_output=True, text=True, check=True).stdout
    return float(re.search(r"([\d.]+) ns/op", out)[1]) / 1e9


def compare(work, peer, ours):
    rounds = [(peer(), ours()) for _ in range(ROUNDS)]
    (_, their_answer), (_, our_answer) = rounds[0]
    assert our_answer is None or math.isclose(our_answer, their_answer, rel_tol=1e-6), (work, our_answer, their_answer)
    theirs, mine = (statistics.median(r[side][0] for r in rounds) for side in (0, 1))
    print(f"{work}: peer {theirs:,.0f}/s, dimension {mine:,.0f}/s, {mine / theirs:,.1f} times", flush=True)


def main():
    warnings.simplefilter("ignore", integrate.IntegrationWarning)  # the answers are compared instead
    subprocess.run(["go", "build", "-o", os.getcwd(), "./cmd/dimension"], cwd=ROOT, check=True)
    for rule, excess in (("dblquad", jobs_excess), ("a fixed rule", tuned_jobs_excess)):
        compare(f"least capacity for rate over jobs, by {rule}", lambda: scipy_solves(excess, 100), lambda: our_solves("target.rate_over_jobs=40M"))
    compare("least capacity for 1% blocking", octave_solves, lambda: our_solves("max_flows=20", "target.blocking=1%"))
    compare("least capacity for rate over time, as a call", lambda: scipy_solves(time_excess, 200_000),
            lambda: (1 / go_benchmark("./guarantees", "LeastCapacityRateOverTime"), None))
    for points in (2_000_000, 20_000_000):
        print("{:,} points to CSV: {:.1f} CPU s, {:.0f} MiB".format(points, *sweep(points, "out.csv", "target.rate_over_time=40M")), flush=True)
        os.remove("out.csv")
    runs = [sweep(100_000, "out.xlsx", "capacity=100M", "target.rate_over_time=40M") for _ in range(ROUNDS)]
    alone = statistics.median(go_benchmark("./benchmarks", "ExcelizeAlone") for _ in range(ROUNDS))
    seconds = statistics.median(seconds for seconds, _ in runs)
    print(f"100,000 rows to xlsx: {seconds:.1f} CPU s, {max(peak for _, peak in runs):.0f} MiB; excelize alone {alone:.1f} s; ratio {seconds / alone:.2f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        main()
