//! From a shape to the bytes of a file.

use std::io::Write;

use polysect_geometry::Operation;
use polysect_io::{Format, WriteOptions};

use crate::error::Result;
use crate::operations::{Step, boolean};
use crate::options::{Options, Target};
use crate::outcome::{Note, NoteKind, Outcome};
use crate::shape::Shape;
use crate::{floats, frames};

impl Shape {
    /// Writes it in a format, with notes on what that cannot hold.
    ///
    /// A model is evaluated for the format, a polysolid is rounded if need be,
    /// and a valid solid stays valid [in its floats](Self::in_precision).
    /// GLB holds a part that is far from the origin by a translation. Of the options, only `triangulate`,
    /// `writing` and `accept_faults` apply.
    ///
    /// ```
    /// use polysect_shape::{Format, Options, Shape};
    /// use polysect_geometry::Region;
    ///
    /// let plot = Shape::from(Region::from_ring([[0.0, 0.0], [4.0, 0.0], [0.0, 3.0]]));
    /// let mut text = Vec::new();
    /// plot.write(Format::Wkt, &mut text, &Options::default())?;
    /// assert_eq!(text, b"POLYGON ((0 0, 4 0, 0 3, 0 0))\n");
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn write(&self, format: Format, writer: &mut impl Write, options: &Options) -> Result<Outcome<()>> {
        let fit = self.fit_for(format, options)?;
        fit.value.0.encode(format, &fit.value.1, writer)?;
        Ok(fit.map(drop))
    }

    /// Writes it as it stands.
    pub(super) fn encode(
        &self,
        format: Format,
        options: &WriteOptions,
        mut writer: &mut dyn Write,
    ) -> Result<()> {
        #[cfg(feature = "formats")]
        if format == Format::Png {
            return Ok(writer.write_all(&self.to_png()?)?);
        }
        Ok(polysect_io::write(self.geometry()?, format, options, &mut writer)?)
    }

    /// What a format is to hold of it, and how that is written.
    pub(super) fn fit_for(&self, format: Format, options: &Options) -> Result<Outcome<(Self, WriteOptions)>> {
        let mut io = options.writing.clone().with_frame(self.frame().cloned().unwrap_or_default());
        let options = (Options::default().with_target(Target::Format(format)))
            .with_triangulate(options.triangulate)
            .with_accept_faults(options.accept_faults);
        let mut report = Outcome::<()>::default();
        let mut fit = self.clone();
        if let Some(factor) = frames::scale_for(&io.frame, format).filter(|_| self.dimension() == 3) {
            fit = self.transform(&[Step::Scale(vec![factor])], &Options::default())?.value;
            // Scaling rounds, which a valid solid must survive.
            if !fit.is_pending() && self.check()?.value.is_empty() && !fit.check()?.value.is_empty() {
                fit = boolean(Operation::Union, [&fit], &options)?.after(&mut report);
            }
        }
        if fit.is_pending() || (fit.polysolid().is_some() && format != Format::Polysolid) {
            fit = fit.rounded(&options)?.after(&mut report);
        }
        if format == Format::Glb
            && let Some(origin) = fit.mesh().ok().and_then(|it| floats::local_origin(&it))
        {
            let step = Step::Translate(origin.map(|x| -x).to_vec());
            fit = fit.transform(&[step], &Options::default())?.value;
            io.translation = origin;
        }
        if fit.dimension() == 3 && format.dimension() == Some(3) {
            fit = fit.in_precision(options.precision(), &options)?.after(&mut report);
        }
        report.notes.extend(self.frame().and_then(|frame| frames::loss(frame, format)));
        let losses = polysect_io::losses(fit.geometry()?, format);
        report.notes.extend(losses.into_iter().map(|text| Note::new(NoteKind::Lost, text)));
        Ok(report.map(|()| (fit, io)))
    }
}
