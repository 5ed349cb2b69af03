"""Measures how a union on Dask scales: each worker's memory, and the data that moves between workers.

Needs the Python package with its extras, and Linux or macOS. docs/cluster.md has the method.
"""

import argparse
import resource
import sys
import time
from typing import Any

import dask.bag
import numpy as np
import shapely
from distributed import Client, LocalCluster, Worker

import polysect
import polysect.dask

SIDES = 16
# With one disc for each unit of area, this covers about 40% of the plane in clusters that stay small.
RADIUS = 0.4


def discs(part: int, parts: int, total: int, is_sorted: bool) -> list[Any]:
    """One partition: discs from all over the square, or from one strip of it."""
    centres = np.random.default_rng(part).random((total // parts, 2))
    if is_sorted:
        centres[:, 0] = (part + centres[:, 0]) / parts
    angles = np.arange(SIDES) * 2 * np.pi / SIDES
    ring = RADIUS * np.stack([np.cos(angles), np.sin(angles)], axis=1)
    return list(np.asarray(shapely.polygons(np.sqrt(total) * centres[:, None] + ring)))


def peak_bytes() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def sent_bytes(dask_worker: Worker) -> int:
    return dask_worker.transfer_outgoing_bytes_total


def start_worker() -> None:
    polysect.set_threads(1)


def measure(total: int, parts: int, is_sorted: bool, workers: int) -> None:
    cluster = LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        client.run(start_worker)
        idle, start = max(client.run(peak_bytes).values()), time.perf_counter()
        layer = dask.bag.range(parts, npartitions=parts).map(discs, parts, total, is_sorted).flatten()
        area = polysect.dask.union(layer).map(shapely.area).sum().compute()
        seconds = time.perf_counter() - start
        peak, moved = max(client.run(peak_bytes).values()) - idle, sum(client.run(sent_bytes).values())
    covered = 1 - np.exp(-SIDES / 2 * np.sin(2 * np.pi / SIDES) * RADIUS**2)
    if abs(area / total / covered - 1) > 0.01:
        raise SystemExit("the area is not that of discs at random")
    order = "by strips" if is_sorted else "none"
    print(
        f"| {total:,} | {parts} | {order} | {peak / 1e6:.0f} | {moved / 1e6:.0f} | {seconds:.0f} |",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--polygons", type=int, default=500_000)
    parser.add_argument("--partitions", type=int, nargs="+", default=[2, 8, 32, 128])
    parser.add_argument("--workers", type=int, default=2)
    arguments = parser.parse_args()
    print("| Polygons | Partitions | Order | Peak of a worker, MB | Moved, MB | Seconds |")
    print("|--:|--:|---|--:|--:|--:|")
    for is_sorted in (False, True):
        for parts in arguments.partitions:
            measure(arguments.polygons, parts, is_sorted, arguments.workers)


if __name__ == "__main__":
    main()
