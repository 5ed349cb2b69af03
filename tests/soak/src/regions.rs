//! Workflows in the plane.

use polysect_geometry::{FillRule, Operation, Region};
use polysect_io::Geometry;
use polysect_offset::plane::{Join, Style};
use polysect_planar::{Options, Subdivision, boolean, check};
use polysect_polysolid::Polysolid;

use crate::judge::close;
use crate::parts::{circle, sin_cos};
use crate::{Case, Failure, distances};

/// Draws rings on a small lattice, which cross themselves and share edges. The whole is turned, and may lie far out.
pub struct Sheet {
    degrees: f64,
    origin: [f64; 2],
}

impl Sheet {
    pub fn new(case: &mut Case) -> Self {
        let degrees = if case.flag() { f64::from(case.below(3600)) / 10.0 } else { 0.0 };
        let origin = case.pick(&[[0.0; 2], [0.1, 0.7], [500_000.0, 5_400_000.0]]);
        case.note(format_args!("all is turned by {degrees} and moved by {origin:?}"));
        Self { degrees, origin }
    }

    /// Where a point of the lattice lies.
    pub fn place(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let (sine, cosine) = sin_cos(self.degrees);
        [x * cosine - y * sine + self.origin[0], x * sine + y * cosine + self.origin[1]]
    }

    pub fn region(&self, case: &mut Case, name: &str) -> Region {
        let mut region = Region::new();
        for _ in 0..case.within(1..=3) {
            let [x, y] = [(); 2].map(|()| case.signed(4));
            let ring = match case.below(3) {
                0 => {
                    let [width, height] = [(); 2].map(|()| f64::from(case.within(1..=5)));
                    vec![[0.0, 0.0], [width, 0.0], [width, height], [0.0, height]]
                }
                1 => circle(f64::from(case.within(1..=4)), case.pick(&[4, 8, 12, 32])),
                _ => (0..case.within(3..=8)).map(|_| [case.signed(4), case.signed(4)]).collect(),
            };
            region.push_polygon(ring.into_iter().map(|corner| self.place([corner[0] + x, corner[1] + y])));
        }
        case.keep(name, Geometry::Region(region.clone()));
        region
    }

    /// How far an area may be off, if a border as long as any here moves by some ulps.
    pub fn margin(&self) -> f64 {
        1e-12 * (10.0 + self.origin[1])
    }
}

pub fn valid(region: Region) -> Result<Region, Failure> {
    check(&region)?.first().map_or(Ok(region), |fault| Err(Failure::new("an invalid result", fault)))
}

fn combined(operation: Operation, operands: [&Region; 2]) -> Result<Region, Failure> {
    valid(boolean(operation, operands, &Options::default())?)
}

/// Three engines agree on one operation, and its result then meets the cutter again.
pub fn booleans(case: &mut Case) -> Result<(), Failure> {
    let sheet = Sheet::new(case);
    let [a, b] = ["a", "b"].map(|name| sheet.region(case, name));
    let operation =
        case.pick(&[Operation::Difference, Operation::Union, Operation::Xor, Operation::Intersection]);
    case.note(format_args!("{operation:?}"));
    let (result, margin) = (combined(operation, [&a, &b])?, sheet.margin());
    let swept = valid(Subdivision::new([&a, &b], &Options::default())?.result(operation)?)?;
    close("an area that is not the sweep's", result.area(), swept.area(), margin)?;
    if case.below(8) == 7 {
        let [a, b] = [&a, &b].map(|region| Polysolid::from_region(region, FillRule::Auto));
        let wanted = polysect_polysolid::boolean(operation, [&a?, &b?])?.measure().unwrap_or(f64::NAN);
        close("a wrong area", result.area(), wanted, margin)?;
    }
    let rest = combined(Operation::Difference, [&result, &b])?;
    let offcut = combined(Operation::Intersection, [&result, &b])?;
    close("a wrong area", rest.area() + offcut.area(), result.area(), margin)?;
    close("a wrong area", combined(Operation::Union, [&rest, &offcut])?.area(), result.area(), margin)
}

/// A region holds its inward offset, and is held by its outward one. A round one keeps its distance.
pub fn offset(case: &mut Case) -> Result<(), Failure> {
    let sheet = Sheet::new(case);
    let given = sheet.region(case, "a");
    let (distance, join) = (case.pick(&[-0.5, 0.5, -1.0, 2.0, 0.01]), case.pick(&[Join::Round, Join::Mitre]));
    case.note(format_args!("it is offset by {distance} with {join:?} joins"));
    let (style, options) = (Style::default().with_join(join), Options::default());
    let moved = valid(polysect_offset::plane::offset(&given, distance, &style, &options)?)?;
    if join == Join::Round {
        let given = boolean(Operation::Union, [&given], &options)?;
        distances::in_the_plane(&given, &moved, distance, 1e-3 * f64::abs(distance) + sheet.margin())?;
    }
    let [inner, outer] = if distance < 0.0 { [&moved, &given] } else { [&given, &moved] };
    close("a wrong area", combined(Operation::Difference, [inner, outer])?.area(), 0.0, sheet.margin())
}
