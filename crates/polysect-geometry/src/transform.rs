use nalgebra::{Affine2, Affine3, Point2, Point3};
use polysect_predicates::{orient2d, orient3d};

use crate::{Mesh, Region};

impl Region {
    /// The image under any of nalgebra's affine maps: a translation, rotation, isometry, similarity,
    /// scale or `Affine2`. After a mirror the rings are reversed, so outlines keep their sense.
    ///
    /// ```
    /// use polysect_geometry::Region;
    /// use polysect_geometry::nalgebra::Scale2;
    ///
    /// assert_eq!(Region::rectangle([0.0, 0.0], [1.0, 1.0]).transformed(Scale2::new(-2.0, 3.0)).area(), 6.0);
    /// ```
    #[must_use]
    pub fn transformed<T>(&self, transform: T) -> Self
    where
        Affine2<f64>: simba::scalar::SupersetOf<T>,
    {
        let map: Affine2<f64> = nalgebra::convert(transform);
        let mut image = self.clone();
        image.coordinates.iter_mut().for_each(|point| *point = (map * Point2::from(*point)).into());
        let column = |i: usize| [map[(0, i)], map[(1, i)]];
        if orient2d([0.0; 2], column(0), column(1)).is_negative() {
            image.reverse_rings();
        }
        image
    }
}

impl Mesh {
    /// The image under any of nalgebra's affine maps: a translation, rotation, isometry, similarity,
    /// scale or `Affine3`. After a mirror the faces are turned over, so they still point outwards.
    #[must_use]
    pub fn transformed<T>(&self, transform: T) -> Self
    where
        Affine3<f64>: simba::scalar::SupersetOf<T>,
    {
        let map: Affine3<f64> = nalgebra::convert(transform);
        let mut image = self.clone();
        image.coordinates.iter_mut().for_each(|point| *point = (map * Point3::from(*point)).into());
        let column = |i: usize| [map[(0, i)], map[(1, i)], map[(2, i)]];
        if orient3d([0.0; 3], column(0), column(1), column(2)).is_negative() {
            image.flip();
        }
        image
    }
}
