#!/usr/bin/env python3
"""Time all single link and node failures beside SciPy, and check that both agree. Needs Go and python3-scipy.

The SciPy version shares the main ideas: it works by destination, lists no paths, and reroutes only the destinations
whose traffic a failure touches. Distances come from compiled code, and each array operation covers every destination.
"""
import json
import re
import resource
import subprocess
import tempfile
import time
from pathlib import Path

import numpy
from scipy import sparse
from scipy.sparse import csgraph

ROOT = Path(__file__).resolve().parent.parent.parent
TIE = 1e-9
ROUNDS = 30


class Network:
    """Arc i is link i forward, and arc i + links is link i backward."""

    def __init__(self, job):
        start, end, metric = (numpy.array([link[key] for link in job["Links"]]) for key in ("From", "To", "Metric"))
        self.nodes, self.links = job["Nodes"], len(start)
        self.tail, self.head, self.metric = numpy.r_[start, end], numpy.r_[end, start], numpy.r_[metric, metric] * 1.0
        self.by_ends = numpy.lexsort((self.metric, self.tail, self.head))
        self.demand = numpy.zeros((self.nodes, self.nodes))  # by destination, then source
        for demand in job["Demands"]:
            self.demand[demand["To"], demand["From"]] += demand["Traffic"]

    def reversed_graph(self, up):
        """A sparse matrix would add parallel arcs up, so only the shortest of each is kept."""
        arcs = self.by_ends[up[self.by_ends]]
        ends = self.head[arcs] * self.nodes + self.tail[arcs]
        arcs = arcs[numpy.r_[True, ends[1:] != ends[:-1]]]
        return sparse.csr_matrix((self.metric[arcs], (self.head[arcs], self.tail[arcs])), (self.nodes, self.nodes))

    def route(self, up, destinations):
        """For each next hop: the position of its destination, its arc, and its traffic."""
        distance = csgraph.dijkstra(self.reversed_graph(up), indices=destinations)
        distance[numpy.isinf(distance)] = numpy.nan
        via = distance[:, self.head] + numpy.where(up, self.metric, numpy.inf)
        row, arc = numpy.nonzero(via <= distance[:, self.tail] * (1 + TIE))
        tail, head = row * self.nodes + self.tail[arc], row * self.nodes + self.head[arc]
        share = 1 / numpy.bincount(tail)[tail]
        forward = sparse.csr_matrix((share, (head, tail)), (distance.size, distance.size))
        moving = self.demand[destinations].ravel()
        carried = moving.copy()
        while moving.any():
            moving = forward @ moving
            carried += moving
        return row, arc, share * carried[tail]

    def worst(self):
        arcs = numpy.arange(2 * self.links)
        row, arc, traffic = self.route(arcs >= 0, numpy.arange(self.nodes))
        flows = numpy.zeros((self.nodes, arcs.size))
        flows[row, arc] = traffic
        normal = flows.sum(axis=0)
        failures = [arcs % self.links == link for link in range(self.links)]
        failures += [(self.tail == node) | (self.head == node) for node in range(self.nodes)]
        worst = numpy.zeros(arcs.size)
        for down in failures:
            touched = numpy.flatnonzero(flows[:, down].any(axis=1))
            load = normal
            if touched.size:
                _, arc, traffic = self.route(~down, touched)
                load = normal - flows[touched].sum(axis=0) + numpy.bincount(arc, traffic, arcs.size)
            numpy.maximum(worst, load, out=worst, where=~down)
        return worst.reshape(2, -1).max(axis=0)


def run_go(binary, job_file, rounds, *flags):
    """The wall time of one analysis, and the CPU time of the whole process."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [binary, "-test.run=^$", "-test.bench=NetworkPeer", f"-test.benchtime={rounds}x", f"-network={job_file}", *flags]
    output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    wall = float(re.search(r"([\d.]+) ns/op", output)[1]) / 1e9
    return wall, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main():
    with tempfile.TemporaryDirectory() as directory:
        binary, job_file = Path(directory, "benchmarks.test"), Path(directory, "job.json")
        subprocess.run(["go", "test", "-c", "-o", binary, "./benchmarks"], cwd=ROOT, check=True)
        go_wall, _ = run_go(binary, job_file, ROUNDS)
        # SciPy uses one core, and two that share their hardware would each count more time for the same work.
        _, with_setup = run_go(binary, job_file, 1, "-test.cpu=1")
        _, total = run_go(binary, job_file, 1 + ROUNDS, "-test.cpu=1")
        go_cpu = (total - with_setup) / ROUNDS
        job = json.loads(job_file.read_text())

    network = Network(job)
    wall, cpu = time.perf_counter(), time.process_time()
    worst = network.worst()
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    numpy.testing.assert_allclose(job["Worst"], worst, rtol=1e-9)

    print(f"{network.nodes} nodes, {network.links} links, {len(job['Demands'])} demands: the worst traffic agrees")
    print(f"{'':10}{'wall (s)':>10}{'CPU (s)':>10}")
    print(f"{'SciPy':10}{wall:10.3f}{cpu:10.3f}")
    print(f"{'dimension':10}{go_wall:10.3f}{go_cpu:10.3f}")
    print(f"{'ratio':10}{wall / go_wall:10.0f}{cpu / go_cpu:10.0f}")


if __name__ == "__main__":
    main()
