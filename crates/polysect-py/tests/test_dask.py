import os
import pickle
import signal
from collections import Counter

import dask.bag
import numpy as np
import pytest
import shapely
from distributed import Client, LocalCluster

import polysect
import polysect.dask
from polysect.dask._batch import Batch


@pytest.fixture(autouse=True)
def in_this_thread():
    with dask.config.set(scheduler="synchronous"):
        yield


@pytest.fixture(scope="module")
def client():
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        with Client(cluster, set_as_default=False) as client:
            yield client


def bag(records, partitions=5):
    return dask.bag.from_sequence(list(records), npartitions=partitions)


def assert_same(polygons, wanted):
    """As many polygons and holes, so no sliver on either side of a border, and all within rounding."""
    found = shapely.MultiPolygon(list(polygons))
    assert found.is_valid and not polysect.check(found)
    holes = [sorted(shapely.get_num_interior_rings(shapely.get_parts(shape))) for shape in (found, wanted)]
    assert holes[0] == holes[1]
    assert polysect.xor(found, wanted).area <= 1e-14 * wanted.length


def assert_same_overlay(records, a, b):
    pieces, in_a, in_b = polysect.overlay(a, b)
    wanted = Counter(zip(map(frozenset, in_a), map(frozenset, in_b), strict=True))
    assert Counter(record[:2] for record in records) == wanted
    polygons = [record[2] for record in records]
    assert shapely.is_valid(polygons).all() and shapely.coverage_is_valid(polygons)
    assert np.allclose(np.sort(shapely.area(polygons)), np.sort(shapely.area(pieces)), rtol=0, atol=1e-12)


@pytest.mark.parametrize("tiles", [1, 2, 7, 70])
@pytest.mark.parametrize("seed", range(3))
def test_a_union_has_no_trace_of_the_seams(discs, tiles, seed):
    layer = discs(300, seed)
    assert_same(polysect.dask.union(bag(layer), tiles=tiles).compute(), polysect.union_all(layer))


def test_seams_may_run_along_borders():
    squares = [shapely.box(x, y, x + 1, y + 1) for x in range(12) for y in range(12) if (x * y) % 5 != 1]
    assert_same(polysect.dask.union(bag(squares), tiles=16).compute(), shapely.union_all(squares))


@pytest.mark.parametrize("seed", range(3))
def test_a_coverage_of_tilted_cells_dissolves_to_one_polygon(seed):
    sites = shapely.multipoints(np.random.default_rng(seed).random((300, 2)))
    cells = shapely.get_parts(shapely.voronoi_polygons(sites))
    assert_same(polysect.dask.union(bag(cells), tiles=9).compute(), polysect.union_all(cells))


@pytest.mark.parametrize("tiles", [1, 9])
def test_keys_dissolve_apart_even_where_they_overlap(discs, tiles):
    layer, keys = discs(240), ["x", "y", None] * 80
    records = polysect.dask.dissolve(bag(zip(keys, layer, strict=True)), tiles=tiles).compute()
    for key, wanted in polysect.dissolve(layer, keys).items():
        assert_same([polygon for its, polygon in records if its == key], wanted)


@pytest.mark.parametrize("tiles", [1, 12])
def test_an_overlay_has_the_pieces_of_a_single_run(discs, tiles):
    a, b = discs(80, seed=1), discs(30, seed=2, radius=2)
    assert_same_overlay(
        polysect.dask.overlay(bag(enumerate(a)), bag(enumerate(b), 2), tiles=tiles).compute(), a, b
    )


def test_layers_may_be_empty_or_hold_regions():
    assert polysect.dask.union(bag([None, shapely.Polygon()])).compute() == []
    (only,) = polysect.dask.union(
        bag(polysect.Region(shapely.box(x, 0, x + 2, 1)) for x in range(9))
    ).compute()
    assert isinstance(only, polysect.Region) and only.measure == 10


def test_worker_processes_compute_all_three(client, discs):
    a, b = discs(200, seed=1), discs(30, seed=2, radius=2)
    union = polysect.dask.union(bag(a))
    dissolve = polysect.dask.dissolve(bag((0, disc) for disc in a))
    overlay = polysect.dask.overlay(bag(enumerate(a)), bag(enumerate(b)))
    union, dissolve, overlay = client.compute([union, dissolve, overlay], sync=True)
    assert_same(union, polysect.union_all(a))
    assert_same([polygon for _, polygon in dissolve], polysect.union_all(a))
    assert_same_overlay(overlay, a, b)


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="needs SIGKILL")
def test_a_worker_lost_midway_changes_nothing(client, discs, tmp_path):
    layer, mark = discs(600, radius=0.45), tmp_path / "killed"

    def die_once(polygons):
        try:
            mark.touch(exist_ok=False)
        except FileExistsError:
            return polygons
        os.kill(os.getpid(), signal.SIGKILL)

    before = set(client.run(os.getpid).values())
    result = polysect.dask.union(bag(layer, 8), tiles=16)
    # The first finished tile kills its worker, which then holds parts that other tiles still need.
    survived = client.compute(result.map_partitions(die_once), sync=True)
    client.wait_for_workers(2)
    assert mark.exists() and set(client.run(os.getpid).values()) != before
    assert survived == result.compute()
    assert_same(survived, polysect.union_all(layer))


def test_a_batch_may_arrive_at_any_address():
    batch, library = Batch.of([("key", shapely.box(0, 0, 2, 3))])
    buffers = []
    message = pickle.dumps(batch, protocol=5, buffer_callback=buffers.append)
    arrived = pickle.loads(message, buffers=[memoryview(b"." + bytes(buffer))[1:] for buffer in buffers])
    assert not arrived.rings.flags.aligned
    assert [shape.area for shape in arrived.shapes(library)] == [6]
