//! Sorts a shape's rings, which come in any order, into polygons with holes.

use std::cell::OnceCell;

use polysect_predicates::orient2d;
use polysect_spatial::{BoxTree, Extent, cyclic_pairs};

use crate::collector::{Collector, Height};
use crate::polyline::twice_area;

type Ring<'a> = &'a [[f64; 2]];

/// The format wants outlines clockwise, but not all programs comply: so the largest ring is an
/// outline, and so is each that runs the same way. Any other is a hole in the smallest outline around
/// it or, if there is none, an outline too. Outlines come out counter-clockwise.
pub(super) fn add<'a>(parts: impl Iterator<Item = (Ring<'a>, &'a [Height])>, found: &mut Collector) {
    let (rings, heights): (Vec<_>, Vec<_>) = parts.unzip();
    let areas: Vec<f64> = rings.iter().map(|ring| twice_area(ring)).collect();
    let sense = areas.iter().copied().max_by(|a, b| a.abs().total_cmp(&b.abs())).map_or(1.0, f64::signum);
    let (outlines, holes): (Vec<usize>, Vec<usize>) =
        (0..rings.len()).partition(|&ring| sense * areas[ring] > 0.0);
    let mut polygons: Vec<Vec<usize>> = outlines.iter().map(|&outline| vec![outline]).collect();
    if !holes.is_empty() {
        let index = Outlines::new(outlines.iter().map(|&outline| rings[outline]), holes.len());
        for hole in holes {
            match index.around(rings[hole]) {
                Some(polygon) => polygons[polygon].push(hole),
                None => polygons.push(vec![hole]),
            }
        }
    }
    for polygon in polygons {
        for (position, &ring) in polygon.iter().enumerate() {
            let (mut points, mut heights) = (rings[ring].to_vec(), heights[ring].to_vec());
            if areas[polygon[0]] < 0.0 {
                points.reverse();
                heights.reverse();
            }
            found.add_ring(position, &points, &heights);
        }
    }
}

struct Outlines<'a> {
    list: Vec<Outline<'a>>,
    /// The third axis is minus an outline's size, so that a search meets the small ones first.
    tree: BoxTree<3>,
}

impl<'a> Outlines<'a> {
    fn new(rings: impl Iterator<Item = Ring<'a>>, searches: usize) -> Self {
        let outline = |ring: Ring<'a>| {
            let extent = Extent::of(ring.iter().copied());
            let size = extent.half_size().iter().sum();
            Outline { ring, extent, size, area: twice_area(ring).abs(), searches, edges: OnceCell::new() }
        };
        let list: Vec<_> = rings.map(outline).collect();
        let lifted =
            |it: &Outline| Extent::of([it.extent.low, it.extent.high].map(|[x, y]| [x, y, -it.size]));
        Self { tree: BoxTree::new(list.iter().map(lifted), searches), list }
    }

    /// The smallest outline that holds a ring or, failing that, one whose box does. Outside that, the
    /// even-odd rule fills the ring all the same.
    fn around(&self, hole: Ring) -> Option<usize> {
        let Extent { low, high } = Extent::of(hole.iter().copied());
        let (mut smallest, mut boxed) = (None::<usize>, None);
        self.tree.search(
            &mut smallest,
            |smallest, extent| {
                (0..2).all(|axis| extent.low[axis] <= low[axis] && high[axis] <= extent.high[axis])
                    && smallest.is_none_or(|found| -extent.high[2] <= self.list[found].size)
            },
            |smallest, at| {
                let outline = &self.list[at as usize];
                boxed = Some(at as usize);
                let holds = || hole.iter().find_map(|&point| outline.is_around(point)).unwrap_or(true);
                if self.list.len() > 1
                    && smallest.is_none_or(|found| outline.area < self.list[found].area)
                    && holds()
                {
                    *smallest = Some(at as usize);
                }
            },
        );
        smallest.or(boxed)
    }
}

struct Outline<'a> {
    ring: Ring<'a>,
    extent: Extent<2>,
    size: f64,
    area: f64,
    /// How many points may be tested.
    searches: usize,
    edges: OnceCell<BoxTree<2>>,
}

impl Outline<'_> {
    /// Exact, and `None` on the ring itself.
    fn is_around(&self, point: [f64; 2]) -> Option<bool> {
        let edges =
            self.edges.get_or_init(|| BoxTree::new(cyclic_pairs(self.ring).map(Extent::of), self.searches));
        let (mut is_inside, mut is_on) = (false, false);
        edges.meeting(&Extent::of([point, [f64::MAX, point[1]]]), |edge| {
            let [a, b] = [0, 1].map(|step| self.ring[(edge as usize + step) % self.ring.len()]);
            let side = orient2d(a, b, point);
            is_on |= side.is_zero() && Extent::of([a, b]).holds(point);
            is_inside ^= (a[1] <= point[1]) != (b[1] <= point[1]) && side.is_negative() == (b[1] < a[1]);
        });
        (!is_on).then_some(is_inside)
    }
}
