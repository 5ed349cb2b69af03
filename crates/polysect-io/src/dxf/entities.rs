//! The subpaths of one entity. Failures are causes, which the caller gives a place.

use std::f64::consts::TAU;

use polysect_geometry::nalgebra::{Matrix2x3, Matrix3, Matrix4, Vector3};
use polysect_geometry::sin_cos_degrees;

use super::bands::{Band, polygon};
use super::document::Entity;
use super::groups::Record;
use super::spline::{self, Codes};
use crate::drawing::{Affine, Pen, Point, Subpath, size_around};

/// Takes the coordinates of a block to those of the drawing.
pub(super) type Placement = Matrix4<f64>;

/// A sweep that is this near a whole turn, in turns, is one whose ends were rounded.
const WHOLE_TURN: f64 = 1e-6;

/// Flat entities have coordinates in their own plane, whose axes follow from its normal by the format's
/// "arbitrary axis algorithm". A part that was mirrored in 3D has the normal -z.
pub(super) fn own_plane(record: Record) -> Result<Placement, String> {
    let normal = normal_of(record)?;
    let is_upright = normal.xy().amax() < 1.0 / 64.0;
    let x = if is_upright { Vector3::y() } else { Vector3::z() }.cross(&normal).normalize();
    Ok(Matrix3::from_columns(&[x, normal.cross(&x), normal]).to_homogeneous())
}

fn normal_of(record: Record) -> Result<Vector3<f64>, String> {
    Ok(record.point(210)?.try_normalize(0.0).unwrap_or(Vector3::z()))
}

pub(super) fn seen_from_above(placement: &Placement, point: Vector3<f64>) -> Point {
    // The identity is left out, since it would turn -0 into 0.
    if *placement == Placement::identity() { point.xy() } else { (placement * point.push(1.0)).xy() }
}

/// What the subpaths of an entity are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Drawn {
    /// The entity is of a kind that cannot be drawn.
    Nothing,
    Lines,
    /// Lines whose width is too small to be meant as an area.
    ThinLines,
    /// The boundaries of a fill, which by turns start and end it.
    Alternating,
    /// The same, but it ends for good at the second boundary inwards.
    Outermost,
    /// Each is filled, whatever lies in it.
    Pieces,
}

pub(super) fn trace(
    Entity { record, vertices }: &Entity,
    placement: &Placement,
    pen: &mut Pen,
) -> Result<Drawn, String> {
    let (record, place) = (*record, |point| seen_from_above(placement, point));
    let in_plane = |elevation: f64| {
        let plane = placement * own_plane(record)?;
        let origin = seen_from_above(&plane, Vector3::z() * elevation);
        Ok::<_, String>(Affine(Matrix2x3::from_columns(&[
            plane.column(0).xy(),
            plane.column(1).xy(),
            origin,
        ])))
    };
    pen.transform = Affine::IDENTITY;
    match &record.first().text.to_ascii_uppercase()[..] {
        b"LINE" => {
            pen.move_to(place(record.point(10)?));
            pen.line_to(place(record.point(11)?));
        }
        b"LWPOLYLINE" => {
            pen.transform = in_plane(record.number(38, 0.0)?)?;
            return flat_polyline(
                Record::split(record.0, 10).collect(),
                record,
                [record.number(43, 0.0)?; 2],
                pen,
            );
        }
        // These flags make it a mesh.
        b"POLYLINE" if !record.has(70, 16 | 64) => {
            // A smoothed one keeps its old corners beside its new vertices.
            let vertices = vertices.iter().copied().filter(|vertex| !vertex.has(70, 16));
            if record.has(70, 8) {
                polyline(vertices, record.has(70, 1), place, pen)?;
            } else {
                pen.transform = in_plane(record.number(30, 0.0)?)?;
                return flat_polyline(
                    vertices.collect(),
                    record,
                    [record.number(40, 0.0)?, record.number(41, 0.0)?],
                    pen,
                );
            }
        }
        kind @ (b"CIRCLE" | b"ARC") => {
            let (centre, radius) = (record.point(10)?, record.number(40, 0.0)?.abs());
            pen.transform = in_plane(centre.z)?;
            let angles = if kind == b"ARC" {
                [record.number(50, 0.0)?, record.number(51, 360.0)?]
            } else {
                [0.0, 360.0]
            };
            arc(centre.xy(), [Point::x() * radius, Point::y() * radius], angles, pen)?;
        }
        b"ELLIPSE" => {
            let major = record.point(11)?;
            let minor = normal_of(record)?.cross(&major) * record.number(40, 1.0)?;
            let axes = [major, minor].map(|axis| (placement * axis.push(0.0)).xy());
            let angles = [record.number(41, 0.0)?, record.number(42, TAU)?].map(f64::to_degrees);
            arc(place(record.point(10)?), axes, angles, pen)?;
        }
        b"SPLINE" => spline::trace(record, Codes { degree: 71, weight: 41 }, place, pen)?,
        b"HATCH" => {
            pen.transform = in_plane(record.number(30, 0.0)?)?;
            // The pattern follows the boundaries, and uses their codes again.
            let end =
                record.0.iter().position(|group| matches!(group.code, 75 | 98)).unwrap_or(record.0.len());
            Record::split(&record.0[..end], 92).try_for_each(|path| boundary(path, pen))?;
            return Ok(match record.number(75, 0.0)? {
                1.0 => Drawn::Outermost,
                2.0 => Drawn::Pieces,
                _ => Drawn::Alternating,
            });
        }
        b"SOLID" | b"TRACE" => {
            pen.transform = in_plane(record.number(30, 0.0)?)?;
            // The corners are listed in a zigzag, and a triangle may leave out the last.
            let last = if record.text(13).is_some() { 13 } else { 12 };
            let corners = [10, 11, last, 12].into_iter().map(|code| Ok(record.point(code)?.xy()));
            polygon(&corners.collect::<Result<Vec<_>, String>>()?, pen);
            return Ok(Drawn::Pieces);
        }
        _ => return Ok(Drawn::Nothing),
    }
    Ok(Drawn::Lines)
}

/// One that lies in its own plane, where it may have `widths`.
fn flat_polyline(
    vertices: Vec<Record>,
    whole: Record,
    widths: [f64; 2],
    pen: &mut Pen,
) -> Result<Drawn, String> {
    let band = Band::new(vertices.iter().copied(), widths, whole.has(70, 1))?;
    // OpenSCAD knows no widths.
    if !band.is_line() && pen.division.is_none() {
        return band.trace(pen).map(|()| Drawn::Pieces);
    }
    polyline(vertices.into_iter(), whole.has(70, 1), |point| point.xy(), pen)?;
    Ok(if band.width() > 0.0 && pen.division.is_none() { Drawn::ThinLines } else { Drawn::Lines })
}

fn polyline<'a>(
    vertices: impl Iterator<Item = Record<'a>>,
    is_closed: bool,
    place: impl Fn(Vector3<f64>) -> Point,
    pen: &mut Pen,
) -> Result<(), String> {
    let (mut first, mut bulge) = (None, 0.0);
    for vertex in vertices {
        let point = place(vertex.point(10)?);
        match first {
            None => pen.move_to(*first.insert(point)),
            Some(_) => pen.bulge_to(bulge, point)?,
        }
        bulge = vertex.number(42, 0.0)?;
    }
    if let Some(first) = first.filter(|_| is_closed) {
        pen.bulge_to(bulge, first)?;
        pen.close();
    }
    Ok(())
}

/// From the first axis towards the second, between two parameters in degrees.
fn arc(centre: Point, axes: [Point; 2], [start, end]: [f64; 2], pen: &mut Pen) -> Result<(), String> {
    let (turns, start) = ((end - start) / 360.0, start % 360.0);
    if turns == 0.0 || axes[0] == Point::zeros() {
        return Ok(());
    } else if turns.round() != 0.0 && (turns - turns.round()).abs() < WHOLE_TURN {
        return pen.ellipse(centre, axes);
    }
    let [from, to] =
        [start, end].map(sin_cos_degrees).map(|[sin, cos]| centre + axes[0] * cos + axes[1] * sin);
    pen.move_to(from);
    pen.turn_to(centre, axes, [start.to_radians(), TAU * turns.rem_euclid(1.0)], to)
}

/// One ring of a hatch.
fn boundary(path: Record, pen: &mut Pen) -> Result<(), String> {
    if path.has(92, 2) {
        return polyline(Record::split(path.0, 10), true, |point| point.xy(), pen);
    }
    let start = pen.subpaths.len();
    for edge in Record::split(path.0, 72) {
        let (point, transform) = (edge.point(10)?.xy(), pen.transform);
        // A clockwise arc has its angles measured clockwise too.
        let sense = if edge.number(73, 1.0)? == 0.0 { -1.0 } else { 1.0 };
        let (size, angles) = (edge.number(40, 1.0)?, [edge.number(50, 0.0)?, edge.number(51, 360.0)?]);
        match edge.first().number()? {
            1.0 => {
                pen.move_to(point);
                pen.line_to(edge.point(11)?.xy());
            }
            2.0 => arc(point, [Point::x() * size, Point::y() * size * sense], angles, pen)?,
            3.0 => {
                // These are true angles, and not parameters.
                let parameter = |angle: f64| {
                    let [sin, cos] = sin_cos_degrees(angle);
                    angle + libm::atan2(sin * cos * (1.0 - size), size * cos * cos + sin * sin).to_degrees()
                };
                let major = edge.point(11)?.xy();
                arc(point, [major, Point::new(-major.y, major.x) * size * sense], angles.map(parameter), pen)?
            }
            4.0 => spline::trace(
                edge,
                Codes { degree: 94, weight: 42 },
                |point| transform.place(point.xy()),
                pen,
            )?,
            kind => return Err(format!("{kind} is not a kind of edge")),
        }
    }
    let points = chained(pen.subpaths.drain(start..).map(|edge| edge.points));
    pen.subpaths.push(Subpath { points, is_closed: true });
    Ok(())
}

/// The edges come in order, but not all programs turn each to follow the one before.
fn chained(edges: impl Iterator<Item = Vec<[f64; 2]>>) -> Vec<[f64; 2]> {
    let mut ring: Vec<[f64; 2]> = Vec::new();
    for (position, mut edge) in edges.enumerate() {
        let gaps = |point: [f64; 2], edge: &[[f64; 2]]| {
            [edge[0], edge[edge.len() - 1]].map(|end| (Point::from(end) - Point::from(point)).norm())
        };
        let least = |point| gaps(point, &edge).into_iter().fold(f64::MAX, f64::min);
        if position == 1 && least(ring[0]) < least(ring[ring.len() - 1]) {
            ring.reverse();
        }
        // Each joint is taken once, so that its rounding leaves no spike.
        if let Some([to_start, to_end]) = ring.pop().map(|joint| gaps(joint, &edge))
            && to_end < to_start
        {
            edge.reverse();
        }
        ring.append(&mut edge);
    }
    if let [first, .., last] = ring[..]
        && (Point::from(first) - Point::from(last)).norm() < 1e-6 * size_around(ring.iter().copied())
    {
        ring.pop();
    }
    ring
}
