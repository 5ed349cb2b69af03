//! Booleans and offsets of polygons, with the engines' defaults.
//!
//! It calls the engines as `polysect-shape` does, and not through that, which would bring all others along.

use polysect_offset::plane::{Cap, Figure, Join, Style, offset};

use crate::message::{Failure, Reader, Result, Writer, choice, operation};

const JOINS: &[(&str, Join)] = &[("round", Join::Round), ("mitre", Join::Mitre), ("bevel", Join::Bevel)];
const CAPS: &[(&str, Cap)] = &[("round", Cap::Round), ("flat", Cap::Flat), ("square", Cap::Square)];

pub(crate) fn answer(request: &mut Reader, reply: &mut Writer) -> Result<()> {
    let name = request.text()?;
    let result = if name.starts_with("offset") {
        let all = request.region()?;
        let paths = Vec::from_iter(all.rings().filter(|_| name == "offsetPaths").map(<[_]>::to_vec));
        let figure =
            if name == "offsetPaths" { Figure::default().with_paths(&paths) } else { Figure::from(&all) };
        let mut style = Style::default().with_join(choice("join", request.text()?, JOINS)?).with_cap(choice(
            "cap",
            request.text()?,
            CAPS,
        )?);
        let (distance, accuracy, limit) = (request.numbers()?, request.numbers()?, request.numbers()?);
        (style.accuracy, style.mitre_limit) =
            (accuracy.first().copied(), limit.first().copied().unwrap_or(style.mitre_limit));
        offset(figure, distance.first().copied().unwrap_or(f64::NAN), &style, &Default::default())
            .map_err(Failure::input)?
    } else {
        let mut regions = Vec::new();
        while !request.0.is_empty() {
            regions.push(request.region()?);
        }
        polysect_planar::boolean(operation(name)?, &regions, &Default::default()).map_err(Failure::input)?
    };
    reply.region(&result);
    Ok(())
}
