//! Normalization: tags a hyperplane against a polysolid, by recursion through the dimensions.

use std::cmp::Ordering;
use std::sync::Arc;

use crate::Tag;
use crate::flat::Flat;
use crate::node::{Node, Shape};
use crate::workshop::{Step, Workshop};

impl Workshop {
    /// The tags of a polysolid on one of its flat's hyperplanes, unless all are `o`.
    ///
    /// They change where a polyface meets the hyperplane, by that polyface's own tags there. A polyface
    /// that lies in the hyperplane adds nothing: its neighbours mark its edges.
    pub fn section(&self, solid: &Shape, hyperplane: &Arc<Flat>) -> Option<Shape> {
        if solid.dimension() == 1 {
            return self.node(hyperplane, solid.far_tag(hyperplane), Vec::new());
        }
        self.once(solid, Step::Section(Arc::as_ptr(hyperplane).addr()), hyperplane, || {
            let (pivot, mut changes) = (hyperplane.pivot_in(&solid.flat), Vec::new());
            solid.any_face(
                |extent| hyperplane.may_pass_through(pivot, extent),
                |face| {
                    changes.extend(self.change_at(face, hyperplane, &solid.flat));
                    false
                },
            );
            self.assemble(hyperplane, solid.far_tag(hyperplane), changes)
        })
    }

    fn change_at(&self, face: &Shape, hyperplane: &Arc<Flat>, parent: &Flat) -> Option<Shape> {
        let crossing = match shortcut(face, hyperplane, parent) {
            Some(known) => known?,
            None => self.crossing(&face.flat, hyperplane, parent)?,
        };
        let tags = self.section(face, &crossing)?;
        // The crossing's upper side within the face is the hyperplane's, unless the face has the same
        // pivot and starts above it.
        if !tags.is_plain
            && face.flat.free == hyperplane.free
            && face.flat.compare_in(hyperplane, parent).is_gt()
        {
            self.image(&tags, Tag::ALL.map(Tag::reversed))
        } else {
            Some(tags)
        }
    }
}

/// Where a hyperplane meets a few segments of a line, if the sides of their ends tell without a new
/// point being made: at one of the ends, or nowhere that counts.
#[inline]
fn shortcut(line: &Node, hyperplane: &Flat, parent: &Flat) -> Option<Option<Arc<Flat>>> {
    if line.dimension() != 1 || !line.is_bounded || line.faces.len() > 8 {
        return None;
    }
    let pivot = hyperplane.pivot_in(parent);
    for ends in line.faces.chunks_exact(2) {
        match [&ends[0], &ends[1]].map(|end| end.flat.side_of(hyperplane, pivot)) {
            [Ordering::Equal, Ordering::Equal] => break,
            [Ordering::Equal, _] => return Some(Some(ends[0].flat.clone())),
            [_, Ordering::Equal] => return Some(Some(ends[1].flat.clone())),
            [from, to] if from != to => return None,
            _ => {}
        }
    }
    Some(None)
}

impl Node {
    /// The tag at the far point of a hyperplane: this polysolid's colour, times that of each polyface on
    /// the way up to there. On a line, this is the paper's product of point tags.
    pub fn far_tag(&self, hyperplane: &Flat) -> Tag {
        let is_line = self.dimension() == 1;
        if !is_line && self.has_bounded_faces {
            return self.colour;
        }
        let position = self.position_of(hyperplane);
        let passed = &self.faces[..position.unwrap_or_else(|next| next)];
        let below = if is_line {
            Tag::colour(passed.len() % 2 == 1)
        } else {
            let on_the_way = passed.iter().rev().take_while(|face| face.flat.free == hyperplane.free);
            on_the_way.map(|face| face.colour).product()
        };
        let changes_there = position.is_ok_and(|face| self.faces[face].is_coloured());
        self.colour * below * if changes_there { Tag::Positive } else { Tag::Outside }
    }
}

#[cfg(test)]
mod tests {
    use polysect_geometry::{FillRule, Region};

    use super::*;
    use crate::{Hyperplane, Polysolid};

    /// The four kinds of point that the paper explains, on the line y = 0.
    #[test]
    fn a_points_tag_is_the_product_of_those_of_its_edges() {
        let mut figure = Region::new();
        // a: a tip touches the line from above.
        figure.push_polygon([[1.0, 0.0], [2.0, 2.0], [0.0, 2.0]]);
        // b: a tip touches it from below, just where an edge of the next shape crosses.
        figure.push_polygon([[4.0, 0.0], [1.0, -2.0], [3.0, -2.0]]);
        // c: that shape's outline runs along the line, and then leaves it downwards.
        figure.push_polygon([[4.0, -2.0], [8.0, -2.0], [8.0, 0.0], [6.0, 0.0], [5.0, 2.0], [4.0, 2.0]]);
        // d: two edges cross on the line.
        figure.push_polygon([[10.0, -2.0], [12.0, -2.0], [10.0, 2.0], [12.0, 2.0]]);
        let solid = Polysolid::from_region(&figure, FillRule::Auto).unwrap().root;
        let line = solid.flat.cut(&Hyperplane::new(&[0, 1], 0).unwrap()).flat().unwrap();

        let workshop = Workshop::default();
        let of_edges: Vec<_> =
            solid.faces.iter().filter_map(|edge| workshop.change_at(edge, &line, &solid.flat)).collect();
        let (tags, mut interval) = (workshop.section(&solid, &line).unwrap(), Tag::Outside);
        let rows = [("a", 1.0), ("b", 4.0), (" ", 6.0), ("c", 8.0), ("d", 11.0)].map(|(name, x)| {
            let at = |points: &[Shape]| -> Vec<_> {
                points.iter().filter(|point| point.flat.rounded(0) == x).map(|point| point.colour).collect()
            };
            let (factors, product): (_, Tag) = (at(&of_edges), at(&tags.faces).into_iter().product());
            assert_eq!(factors.iter().copied().product::<Tag>(), product);
            interval = interval * product;
            let factors: Vec<_> = factors.iter().map(Tag::to_string).collect();
            format!("{name} at {x:2}: {:5} = {product}, then {interval}", factors.join(" "))
        });
        insta::assert_snapshot!(rows.join("\n"), @r"
        a at  1: + +   = o, then o
        b at  4: i - - = i, then i
          at  6: +     = +, then -
        c at  8: -     = -, then o
        d at 11: i i   = o, then o
        ");
    }
}
