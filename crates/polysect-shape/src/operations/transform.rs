//! Affine maps of any shape.

use std::sync::Arc;

use polysect_geometry::nalgebra::Affine3;
use polysect_io::Geometry;
use polysect_model::Transform;

use crate::error::{Error, Result};
use crate::job::Job;
use crate::models;
use crate::options::{Options, Target};
use crate::outcome::Outcome;
use crate::pending::Recipe;
use crate::shape::{IS_WHOLE, Shape};

/// One step of a [`transform`](Shape::transform). A vector has a number for each dimension of the shape.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Step {
    /// By a vector.
    Translate(Vec<f64>),
    /// About the origin, by one factor or by one for each axis.
    Scale(Vec<f64>),
    /// By degrees, counter-clockwise: one angle about z, or in 3D three about x, then y, then z.
    Rotate(Vec<f64>),
    /// In the plane or line through the origin that has this normal.
    Mirror(Vec<f64>),
    /// By the rows of a matrix, each of which may end in a shift. A last row of `0, ..., 0, 1` may follow.
    Matrix(Vec<Vec<f64>>),
}

impl Step {
    fn map(&self, dimension: usize) -> Result<Transform> {
        let vector = |numbers: &[f64], rest: f64, what: &str| match *numbers {
            [x, y] if dimension == 2 => Ok([x, y, rest]),
            [x, y, z] if dimension == 3 => Ok([x, y, z]),
            _ => Err(Error::input(format!(
                "{what} of a {dimension}D shape needs {dimension} numbers, not {}",
                numbers.len()
            ))),
        };
        Ok(match self {
            Self::Translate(shift) => Transform::translation(vector(shift, 0.0, "a translation")?),
            Self::Scale(one) if one.len() == 1 => return Self::Scale(one.repeat(dimension)).map(dimension),
            Self::Scale(factors) => Transform::scaling(vector(factors, 1.0, "a scaling")?),
            Self::Rotate(one) if one.len() == 1 => Transform::rotation([0.0, 0.0, one[0]]),
            Self::Rotate(_) if dimension == 2 => return Err(Error::input("a 2D shape is turned by one angle")),
            Self::Rotate(angles) => Transform::rotation(vector(angles, 0.0, "a rotation")?),
            Self::Mirror(normal) => Transform::mirror(vector(normal, 0.0, "a mirror")?),
            Self::Matrix(rows) => matrix(rows, dimension).ok_or_else(|| {
                let columns = dimension + 1;
                Error::input(format!("the matrix of an affine map in {dimension}D has {dimension} rows of {dimension} or {columns} numbers"))
            })?,
        })
    }
}

fn matrix(rows: &[Vec<f64>], dimension: usize) -> Option<Transform> {
    let (rows, rest) = rows.split_at_checked(dimension)?;
    let last = Vec::from_iter((0..=dimension).map(|at| f64::from(at == dimension)));
    let mut map = Transform::IDENTITY;
    for (into, row) in map.rows.iter_mut().zip(rows) {
        let (factors, shift) = row.split_at_checked(dimension).filter(|(_, shift)| shift.len() < 2)?;
        into[..dimension].copy_from_slice(factors);
        into[3] = shift.first().copied().unwrap_or(0.0);
    }
    (rest.is_empty() || rest == [last]).then_some(map)
}

impl Shape {
    /// The image under some steps, in their order. They are multiplied first, and quarter turns are exact.
    ///
    /// Nothing is mended or resolved, so a mesh may be open. Attributes, groups and colours stay.
    /// If rounding the image of a valid solid makes faces cross, that is repaired when it is [written](Self::write).
    ///
    /// ```
    /// use polysect_shape::{Options, Shape, Step};
    /// use polysect_geometry::Region;
    ///
    /// let plot = Shape::from(Region::rectangle([0.0, 0.0], [0.3, 0.1]));
    /// let moved = plot.transform(&[Step::Rotate(vec![90.0]), Step::Scale(vec![2.0])], &Options::default())?.value;
    /// assert_eq!(moved.bounds()?, Some([vec![-0.2, 0.0], vec![0.0, 0.6]]));
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn transform(&self, steps: &[Step], options: &Options) -> Result<Outcome> {
        let dimension = self.dimension();
        if !matches!(dimension, 2 | 3) {
            return Err(self.blame(Error::input(format!(
                "`transform` is for 2D and 3D shapes, not for {dimension}D ones"
            ))));
        }
        let mut map = Transform::IDENTITY;
        for step in steps {
            let next = step.map(dimension).map_err(|error| self.blame(error))?;
            map = map.then(&next);
            if !map.is_finite() {
                return Err(Error::input(
                    "a transform must be finite, and a mirror needs a normal that is not zero",
                ));
            } else if next.flattens() {
                return Err(Error::input("the transform would flatten the shape")
                    .advise("[project] gives a solid's shadow"));
            }
        }
        if let Some(tree) = self.waiting_tree() {
            return models::finish(tree.transform(&map), self, options);
        } else if let Some((solid, own)) =
            self.solid().filter(|_| options.keep_exact && options.target == Target::Memory)
        {
            let job = Job::keeping_solids([self], options)?;
            let image = Box::new(solid.transformed(Affine3::from(map))?);
            let mut image = job.in_frame(Shape::of_recipe(Recipe::Solid(image, own.clone())));
            image.is_near = false;
            return job.finish(image);
        }
        let job = Job::unmended([self], options)?;
        if !self.is_points() {
            options.target.require_dimension(dimension)?;
        }
        let flat = |point: &mut [f64; 2]| {
            let [x, y, _] = map.apply([point[0], point[1], 0.0]);
            *point = [x, y];
        };
        let image = match job.operands[0].geometry()? {
            Geometry::Region(region) => Geometry::Region(map.region(region)),
            Geometry::Mesh(mesh) if options.triangulate => Geometry::Mesh(map.mesh(&mesh.triangulated())),
            Geometry::Mesh(mesh) => Geometry::Mesh(map.mesh(mesh)),
            Geometry::Polysolid(exact) if IS_WHOLE => {
                let rows = &map.rows[..dimension];
                let (factors, shift): (Vec<_>, Vec<_>) =
                    rows.iter().map(|row| (&row[..dimension], row[3])).unzip();
                return job.finish_with(job.fit(exact.transformed(&factors, &shift)?)?);
            }
            other => {
                let mut image = other.clone();
                match &mut image {
                    Geometry::Points2(points) => points.iter_mut().for_each(flat),
                    Geometry::Points3(points) => {
                        points.iter_mut().for_each(|point| *point = map.apply(*point))
                    }
                    Geometry::Layer(layer) => layer.features.iter_mut().for_each(|feature| {
                        feature.region = map.region(&feature.region);
                        feature.paths.iter_mut().flatten().chain(&mut feature.points).for_each(flat);
                    }),
                    Geometry::Scene(scene) => {
                        let root = &mut scene.root;
                        root.transform_faces(&map.into());
                        root.wires
                            .iter_mut()
                            .flat_map(|wire| &mut wire.paths)
                            .flatten()
                            .for_each(|it| *it = map.apply(*it));
                        // An array steps in the frame of its group, so its copies are placed one by one.
                        let whole = polysect_scene::Instance::new(0, Affine3::from(map));
                        root.instances =
                            root.instances.iter().flat_map(|array| array.copies(Some(&whole))).collect();
                    }
                    _ => {
                        return Err(Error::input(format!(
                            "{} is of a kind that cannot be transformed",
                            job.name(0)
                        )));
                    }
                }
                image
            }
        };
        job.count_output(&image);
        let mut image = self.with_geometry(image);
        if let Some(mut frame) = self.frame().filter(|frame| IS_WHOLE && frame.is_drawing()).cloned() {
            frame.artwork = frame.artwork.mapped(|mut point| {
                flat(&mut point);
                point
            });
            image = image.with_frame(frame);
        }
        if dimension == 3 {
            image.preimage = Some(self.preimage.clone().unwrap_or_else(|| Arc::new(job.operands[0].clone())));
        }
        job.finish(image)
    }
}
