//! Parts as people model them, and the places that they put them in.
//!
//! Sizes are whole numbers and most turns are quarters, so that faces are flush and corners touch.

use polysect_geometry::Mesh;
use polysect_geometry::nalgebra::{Affine3, Matrix3, Translation3};

use crate::Case;

/// Exact at quarter turns, and the same in all quadrants, as in modelling programs.
pub fn sin_cos(degrees: f64) -> (f64, f64) {
    let quarters = (degrees / 90.0).round();
    let (sine, cosine) = libm::sincos((degrees - 90.0 * quarters).to_radians());
    [(sine, cosine), (cosine, -sine), (-sine, -cosine), (-cosine, sine)][quarters.rem_euclid(4.0) as usize]
}

/// A turn about x, then y, then z, and then a shift.
pub fn motion(degrees: [f64; 3], shift: [f64; 3]) -> Affine3<f64> {
    let [(sx, cx), (sy, cy), (sz, cz)] = degrees.map(sin_cos);
    let turn = Matrix3::new(cz, -sz, 0.0, sz, cz, 0.0, 0.0, 0.0, 1.0)
        * Matrix3::new(cy, 0.0, sy, 0.0, 1.0, 0.0, -sy, 0.0, cy)
        * Matrix3::new(1.0, 0.0, 0.0, 0.0, cx, -sx, 0.0, sx, cx);
    Translation3::from(shift) * Affine3::from_matrix_unchecked(turn.to_homogeneous())
}

pub fn circle(radius: f64, sides: u32) -> Vec<[f64; 2]> {
    let corner = |side: u32| sin_cos(360.0 * f64::from(side) / f64::from(sides));
    (0..sides).map(corner).map(|(sine, cosine)| [radius * cosine, radius * sine]).collect()
}

/// The surface through rings of equal length. It closes on itself, or else gets two lids.
fn loft(rings: &[Vec<[f64; 3]>], is_closed: bool) -> Mesh {
    let (count, length) = (rings.len() as u32, rings[0].len() as u32);
    let vertex = |ring: u32, step: u32| ring % count * length + step % length;
    let mut faces = Vec::new();
    for ring in 0..count - u32::from(!is_closed) {
        for step in 0..length {
            let [a, b, c, d] = [(0, 0), (0, 1), (1, 1), (1, 0)].map(|(up, on)| vertex(ring + up, step + on));
            faces.extend([vec![a, b, c], vec![a, c, d]]);
        }
    }
    if !is_closed {
        faces.push((0..length).rev().collect());
        faces.push((0..length).map(|step| vertex(count - 1, step)).collect());
    }
    Mesh::from_polygons(rings.concat(), faces).expect("each corner is of a ring").triangulated()
}

fn lifted(outline: &[[f64; 2]], z: f64) -> Vec<[f64; 3]> {
    outline.iter().map(|&[x, y]| [x, y, z]).collect()
}

fn extruded(outline: &[[f64; 2]], bottom: f64, top: f64) -> Mesh {
    loft(&[lifted(outline, bottom), lifted(outline, top)], false)
}

/// Circles of these radii at these heights.
fn turned(profile: &[[f64; 2]], sides: u32, is_closed: bool) -> Mesh {
    loft(&Vec::from_iter(profile.iter().map(|&[radius, z]| lifted(&circle(radius, sides), z))), is_closed)
}

fn shape(case: &mut Case, sides: &[u32]) -> (String, Mesh) {
    let (kind, sides) = (case.below(11), case.pick(sides));
    let (name, mesh) = match kind {
        0 => ("cube", Mesh::cuboid([-5.0; 3], [5.0; 3]).triangulated()),
        1 => ("plate", Mesh::cuboid([-6.0, -6.0, -2.0], [6.0, 6.0, 2.0]).triangulated()),
        2 => {
            let outline = [[0.0, 0.0], [9.0, 0.0], [9.0, 3.0], [3.0, 3.0], [3.0, 6.0], [0.0, 6.0]];
            ("bracket", extruded(&outline, 0.0, 5.0))
        }
        3 => ("rod", extruded(&circle(5.0, sides), -10.0, 10.0)),
        4 => ("cone", turned(&[[6.0, -5.0], [2.0, 5.0]], sides, false)),
        5 => {
            let end = |&[x, y]: &[f64; 2], shift: f64| [x + shift, y];
            let (round, quarter) = (circle(3.0, sides).repeat(2), sides as usize / 4);
            let right = round[3 * quarter..=5 * quarter].iter().map(|corner| end(corner, 6.0));
            let left = round[quarter..=3 * quarter].iter().map(|corner| end(corner, 0.0));
            ("slot", extruded(&Vec::from_iter(right.chain(left)), 0.0, 4.0))
        }
        6 => {
            let profile = [[3.0, 0.0], [7.0, 0.0], [7.0, 3.0], [6.0, 4.0], [4.0, 4.0], [3.0, 3.0]];
            ("washer", turned(&profile, sides, true))
        }
        7 => {
            let layer = |step: u32| {
                let (sine, cosine) = sin_cos(11.25 * f64::from(step));
                let outline = [[-2.0, -4.0], [2.0, -4.0], [2.0, 4.0], [-2.0, 4.0]];
                let outline = outline.map(|[x, y]| [x * cosine - y * sine, x * sine + y * cosine]);
                lifted(&outline, 2.0 * f64::from(step))
            };
            ("twisted bar", loft(&Vec::from_iter((0..5).map(layer)), false))
        }
        8 => {
            let bands = sides.min(16) / 2;
            let latitude = |band: u32| sin_cos(180.0 * (f64::from(band) + 0.5) / f64::from(bands));
            let profile = (0..bands).map(latitude).map(|(sine, cosine)| [6.0 * sine, -6.0 * cosine]);
            ("ball", turned(&Vec::from_iter(profile), 2 * bands, false))
        }
        9 => {
            let profile = circle(2.0, sides / 2 + 2).into_iter().map(|[x, y]| [x + 5.0, y]);
            ("ring", turned(&Vec::from_iter(profile), 12, true))
        }
        _ => ("spindle", turned(&[[0.5, -6.0], [6.0, 0.0], [0.5, 6.0]], sides, false)),
    };
    (format!("{name} of {sides} sides"), mesh)
}

/// A rough ring of many triangles. A few vertices may have slid over their neighbours, or onto one.
pub fn scan(case: &mut Case) -> Mesh {
    let (around, across, roughness) =
        (case.within(30..=60), case.within(12..=24), case.pick(&[0.0, 0.02, 0.2]));
    let mut random = fastrand::Rng::with_seed(case.below(1000).into());
    let mut ring = |step: u32| {
        let (sine, cosine) = sin_cos(360.0 * f64::from(step) / f64::from(around));
        let mut place = |[out, z]: [f64; 2]| {
            let factor = 1.0 + roughness * random.f64();
            [(5.0 + factor * out) * cosine, (5.0 + factor * out) * sine, factor * z]
        };
        Vec::from_iter(circle(2.0, across).into_iter().map(&mut place))
    };
    let mut mesh = loft(&Vec::from_iter((0..around).map(&mut ring)), true);
    let (count, pricks) = (around * across, case.below(4));
    for _ in 0..pricks {
        let (own, away) = (case.below(count), case.within(1..=2) * across + case.below(3));
        let (share, lift) = (case.pick(&[1.0, 0.7, 1.3]), 0.1 * case.signed(5));
        let [from, to] = [own, (own + away) % count].map(|vertex| mesh.coordinates()[vertex as usize]);
        let [x, y, z] = [0, 1, 2].map(|axis| (1.0 - share) * from[axis] + share * to[axis]);
        mesh.coordinates_mut()[own as usize] = [x, y, z + lift];
    }
    case.note(format_args!("a scan of {around} by {across}, {roughness} rough, with {pricks} pricks"));
    mesh
}

pub fn rod(radius: f64, sides: u32, [bottom, top]: [f64; 2]) -> Mesh {
    extruded(&circle(radius, sides), bottom, top)
}

/// How the parts of one job are placed.
pub struct Placing {
    angles: &'static [f64],
    /// What is done to all parts.
    pub whole: Affine3<f64>,
    sides: &'static [u32],
}

impl Placing {
    pub fn new(case: &mut Case) -> Self {
        let kind = case.below(4);
        let angles: &[f64] =
            if kind == 1 { &[0.0, 0.0, 15.0, 30.0, 45.0, 60.0] } else { &[0.0, 0.0, 0.0, 90.0] };
        let turn = if kind >= 2 { any_turn(case) } else { [0.0; 3] };
        let shift = [(); 3].map(|()| if kind == 3 { case.signed(500) } else { 0.0 });
        case.note(format_args!("all parts are turned by {turn:?} and moved by {shift:?}"));
        Self { angles, whole: motion(turn, shift), sides: &[8, 12, 16, 32] }
    }

    /// The same with few faces, for the slow operations.
    pub fn coarse(self) -> Self {
        Self { sides: &[4, 8], ..self }
    }

    pub fn part(&self, case: &mut Case, name: &str) -> Mesh {
        let (kind, mesh) = shape(case, self.sides);
        let turn = [(); 3].map(|()| case.pick(self.angles));
        let shift = [(); 3].map(|()| if case.flag() { case.signed(3) } else { 0.0 });
        case.note(format_args!("{name} is a {kind}, turned by {turn:?} and moved by {shift:?}"));
        mesh.transformed(motion(turn, shift)).transformed(self.whole)
    }
}

pub fn any_turn(case: &mut Case) -> [f64; 3] {
    [(); 3].map(|()| f64::from(case.below(3600)) / 10.0)
}
