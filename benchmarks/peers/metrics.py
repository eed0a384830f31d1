#!/usr/bin/env python3
"""Set the search for metrics beside a plain greedy search, and beside the best that any routing could do.

Usage: metrics.py [TOPOLOGY...]   Needs Go and python3-scipy.

It runs three generated networks, and each file that is named: GML, GraphML, or SNDlib's text or XML. Only a file's shape
is used. Its links get one capacity and a metric of 10, and every network gets a gravity matrix with noise. Nothing fails.
The bound is the multi-commodity flow of least highest load, from HiGHS. Each figure is the share of the gap between the
highest load at the start and that bound which so many changes close. The loads of both searches are worked out here.
"""
import itertools
import json
import re
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy
from scipy import optimize, sparse, spatial
from scipy.sparse import csgraph

sys.dont_write_bytecode = True
from failures import ROOT, Network

COUNTS = (1, 3, 10)
EDGES = (
    r"edge\s*\[\s*source\s+(\S+)\s+target\s+(\S+)",
    r'<edge [^>]*source="([^"]+)" target="([^"]+)"',
    r"<link [^>]*>\s*<source>([^<]+)</source>\s*<target>([^<]+)</target>",
    r"(?m)^\s*\S+ \( (\S+) (\S+) \)[^(\n]*\(",
)


class Case(Network):
    def __init__(self, name, ends, metrics, capacities):
        nodes, random = max(map(max, ends)) + 1, numpy.random.default_rng(1)
        links = [{"From": a, "To": b, "Metric": metric} for (a, b), metric in zip(ends, metrics)]
        super().__init__({"Nodes": nodes, "Links": links, "Demands": []})
        self.name, self.capacity = name, numpy.r_[capacities, capacities] * 1.0
        size = random.lognormal(0, 0.7, nodes)
        self.demand = numpy.outer(size, size) * random.lognormal(0, 0.3, (nodes, nodes)) * (1 - numpy.eye(nodes))
        self.demand /= self.loads(self.metric[: self.links]).max()
        self.start = self.metric[: self.links].copy()

    def loads(self, metrics):
        self.metric = numpy.r_[metrics, metrics]
        self.by_ends = numpy.lexsort((self.metric, self.tail, self.head))
        _, arc, traffic = self.route(self.metric > 0, numpy.arange(self.nodes))
        return (numpy.bincount(arc, traffic, 2 * self.links) / self.capacity).reshape(2, -1).max(axis=0)

    def bound(self):
        """The variables are each destination's flow on each arc, and then the highest load."""
        arcs, nodes = numpy.arange(2 * self.links), self.nodes
        leaving = sparse.csr_matrix((numpy.ones(arcs.size), (self.tail, arcs)), (nodes, arcs.size))
        entering = sparse.csr_matrix((numpy.ones(arcs.size), (self.head, arcs)), (nodes, arcs.size))
        others = ~numpy.eye(nodes, dtype=bool).ravel()
        balance = sparse.kron(sparse.eye(nodes), leaving - entering, "csr")[others]
        result = optimize.linprog(
            numpy.r_[numpy.zeros(nodes * arcs.size), 1],
            A_ub=sparse.hstack([sparse.eye(arcs.size)] * nodes + [-self.capacity[:, None]]), b_ub=numpy.zeros(arcs.size),
            A_eq=sparse.hstack([balance, sparse.csr_matrix((balance.shape[0], 1))]), b_eq=self.demand.ravel()[others],
            method="highs-ipm",
        )
        assert result.success, result.message
        return result.fun

    def greedy(self):
        """Each step tries six values on the 15 fullest links and on those that meet the fullest, and keeps the best."""
        metrics, highest = self.start.copy(), []
        for _ in range(max(COUNTS)):
            order = numpy.argsort(-self.loads(metrics), kind="stable")
            meeting = numpy.isin(self.tail, [self.tail[order[0]], self.head[order[0]]]).reshape(2, -1).any(axis=0)
            tries = [metrics]
            for link in sorted({*order[:15], *numpy.flatnonzero(meeting)}):
                was = metrics[link]
                for value in sorted({1, max(was // 2, 1), max(was - 1, 1), was + 1, 2 * was, 4 * was} - {was}):
                    tries.append(numpy.where(numpy.arange(self.links) == link, value, metrics))
            metrics = min(tries, key=lambda tried: tuple(numpy.sort(self.loads(tried))[::-1].round(9)))
            highest.append(self.loads(metrics).max())
        return [highest[count - 1] for count in COUNTS]

    def ours(self, binary, folder):
        """The highest load for each count of changes, and the tightest cut's."""
        rows = [f"l{i},n{self.tail[i]},n{self.head[i]},{self.capacity[i]:g},{self.start[i]:g}" for i in range(self.links)]
        (folder / "links.csv").write_text("\n".join(["name,from,to,capacity (Gbit/s),metric"] + rows))
        rows = [f"n{source},n{to},{traffic:.12f}" for (to, source), traffic in numpy.ndenumerate(self.demand) if traffic]
        (folder / "demands.csv").write_text("\n".join(["from,to,traffic (Gbit/s)"] + rows))
        (folder / "case.toml").write_text('[network.case]\nlinks = "links.csv"\ndemands = "demands.csv"\ntarget.load = 0.9\n')
        highest = []
        for count in COUNTS:
            command = [binary, "optimise", folder / "case.toml", f"--metrics={count}", "--format=json"]
            report = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
            found, metrics = next(a for a in report["alternatives"] if a["name"] == "optimised"), self.start.copy()
            for change in found["metrics"]:
                metrics[int(change["name"][1:])] = change["metric"]
            highest.append(self.loads(metrics).max())
            numpy.testing.assert_allclose(0.9 / (1 + found["headroom"]), highest[-1], rtol=1e-6)
        return highest, 0.9 / (1 + found["searches"][0]["bound"]["headroom"])


def generated(nodes):
    """Sites at random, joined by a spanning tree and the shorter four fifths of their Delaunay triangulation, with metrics by distance."""
    random = numpy.random.default_rng(nodes)
    sites = random.random((nodes, 2))
    distance = spatial.distance.cdist(sites, sites)
    pairs = {pair for triangle in spatial.Delaunay(sites).simplices for pair in itertools.combinations(sorted(triangle), 2)}
    tree = {tuple(sorted(pair)) for pair in zip(*csgraph.minimum_spanning_tree(distance).nonzero())}
    ends = sorted(tree.union(sorted(pairs, key=distance.__getitem__)[: len(pairs) * 4 // 5]))
    metrics = [1 + int(60 * distance[pair]) for pair in ends]
    return Case("generated", ends, metrics, random.choice([100, 200, 400], len(ends)))


def read(path):
    text, index = Path(path).read_text(errors="replace"), {}
    named = next(found for pattern in EDGES if (found := re.findall(pattern, text)))
    ends = [[index.setdefault(name, len(index)) for name in pair] for pair in named if pair[0] != pair[1]]
    return Case(Path(path).stem, ends, [10] * len(ends), [100] * len(ends))


def main():
    print("| Network | Nodes | Bound | Our cut | Ours: 1, 3, 10 | Greedy: 1, 3, 10 |\n|---|---|---|---|---|---|")
    closed = []
    shares = lambda some: ", ".join(f"{share:.0%}" for share in some)
    with tempfile.TemporaryDirectory() as directory:
        binary = Path(directory, "dimension")
        subprocess.run(["go", "build", "-o", binary, "./cmd/dimension"], cwd=ROOT, check=True)
        for case in [generated(nodes) for nodes in (20, 40, 80)] + [read(path) for path in sys.argv[1:]]:
            bound, (ours, cut) = case.bound(), case.ours(binary, Path(directory))
            assert cut <= bound * (1 + 1e-6) and bound <= min(ours) * (1 + 1e-6), (cut, bound, ours)
            if bound > 1 - 1e-6:
                print(f"| {case.name} | {case.nodes} | 100% | {cut:.0%} | no gap | no gap |", flush=True)
                continue
            row = [(1 - highest) / (1 - bound) + 1e-9 for highest in ours + case.greedy()]
            closed.append(row)
            print(f"| {case.name} | {case.nodes} | {bound:.0%} | {cut:.0%} | {shares(row[:3])} | {shares(row[3:])} |", flush=True)
    medians = [statistics.median(column) for column in zip(*closed)]
    print(f"| Median | | | | {shares(medians[:3])} | {shares(medians[3:])} |")


if __name__ == "__main__":
    main()
