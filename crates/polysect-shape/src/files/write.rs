//! From a shape to the bytes of a file.

use std::io::Write;

use polysect_geometry::{Operation, Precision, Tolerance};
use polysect_io::{Format, WriteOptions};

use crate::error::Result;
use crate::operations::boolean;
use crate::options::{Options, Target};
use crate::outcome::{Note, NoteKind, Outcome};
use crate::shape::Shape;
use crate::{frames, models};

impl Shape {
    /// Writes it in a format, with notes on what that cannot hold.
    ///
    /// A model is evaluated for the format, a polysolid is rounded if need be,
    /// and a valid solid stays valid in the 32 bits of STL and GLB.
    /// A result that was made for its [`Target`] needs neither. Of the options, only `triangulate`,
    /// `hairline`, `layer_name` and `accept_faults` apply.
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
        fit.value.encode(format, &self.write_options(options), writer)?;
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
        Ok(polysect_io::write_with(self.geometry()?, format, options, &mut writer)?)
    }

    pub(super) fn write_options(&self, options: &Options) -> WriteOptions {
        let mut io = WriteOptions::default().with_frame(self.frame().cloned().unwrap_or_default());
        (io.hairline, io.layer) = (options.hairline, options.layer_name.clone());
        io
    }

    pub(super) fn fit_for(&self, format: Format, options: &Options) -> Result<Outcome> {
        let exactly = (Options::default().with_target(Target::Format(format)))
            .with_tolerance(Tolerance::Distance(0.0))
            .with_triangulate(options.triangulate)
            .with_accept_faults(options.accept_faults);
        let must_round_again = format.has_single_precision()
            && self.rounded_to != Some(Precision::Single)
            && self.dimension() == 3
            && !self.is_points();
        let mut fit = if self.is_pending() {
            let options = Options { tolerance: None, ..exactly };
            models::evaluate(self, &options)?
        } else if self.polysolid().is_some() && format != Format::Polysolid {
            self.rounded(&exactly)?
        } else if must_round_again && self.check()?.value.is_empty() {
            boolean(Operation::Union, [self], &exactly)?
        } else {
            Outcome::noted(self.clone(), Vec::new())
        };
        fit.notes.extend(self.frame().and_then(|frame| frames::loss(frame, format)));
        let losses = polysect_io::losses(fit.value.geometry()?, format);
        fit.notes.extend(losses.into_iter().map(|text| Note::new(NoteKind::Lost, text)));
        Ok(fit)
    }
}
