//! Booleans and offsets of polygons, with the engines' defaults.
//!
//! It calls the engines as `polysect-shape` does, and not through that, which would bring all others along.

use polysect_offset::Error;
use polysect_offset::plane::{Figure, Style, offset};

use crate::message::{Failure, Reader, Result, Writer, choice};

impl From<polysect_planar::Error> for Failure {
    fn from(error: polysect_planar::Error) -> Self {
        let is_internal = matches!(error, polysect_planar::Error::Internal(_));
        Self::new(if is_internal { "internal" } else { "input" }, error)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Planar(error) => error.into(),
            Error::Internal(_) => Self::new("internal", error),
            _ => Self::input(error),
        }
    }
}

pub(crate) fn answer(request: &mut Reader, reply: &mut Writer) -> Result<()> {
    let name = request.text()?;
    let result = if name.starts_with("offset") {
        let all = request.region()?;
        let paths = Vec::from_iter(all.rings().filter(|_| name == "offsetPaths").map(<[_]>::to_vec));
        let figure =
            if name == "offsetPaths" { Figure::default().with_paths(&paths) } else { Figure::from(&all) };
        let mut style = Style::default()
            .with_join(choice("join", request.text()?)?)
            .with_cap(choice("cap", request.text()?)?);
        let (distance, accuracy, limit) = (request.numbers()?, request.numbers()?, request.numbers()?);
        (style.accuracy, style.mitre_limit) =
            (accuracy.first().copied(), limit.first().copied().unwrap_or(style.mitre_limit));
        offset(figure, distance.first().copied().unwrap_or(f64::NAN), &style, &Default::default())?
    } else {
        let (operation, fill, mut regions) = (choice("operation", name)?, request.text()?, Vec::new());
        while !request.0.is_empty() {
            regions.push(request.region()?);
        }
        if fill == "polygon-clipping" {
            crate::clipping::boolean(operation, &regions)?
        } else {
            let options = polysect_planar::Options::default().with_fill(choice("fill rule", fill)?);
            polysect_planar::boolean(operation, &regions, &options)?
        }
    };
    reply.region(&result);
    Ok(())
}
