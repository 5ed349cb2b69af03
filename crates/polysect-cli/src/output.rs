//! Writes shapes, pictures and answers, to files or to standard output.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use anyhow::{Result, bail, ensure};
use polysect::io::Format;
use polysect::shape::{self, Drafts, Options, Outcome, Picture, Shape, Target};
use polysect::{ErrorKind, Fault};
use serde_json::Value;

use crate::arguments::{Look, named_file};
use crate::report;

/// Large enough that system calls are no share of the time.
const BUFFER: usize = 1 << 16;

/// Replaces the files that `work` drafts, if it succeeds.
pub(crate) fn at_once<T>(work: impl FnOnce(&mut Drafts) -> Result<T>) -> Result<T> {
    let mut drafts = Drafts::default();
    let value = work(&mut drafts)?;
    drafts.commit()?;
    Ok(value)
}

/// Writes to a file, which waits among the `drafts`, or without one to standard output.
pub(crate) fn draft(
    path: Option<&Path>,
    drafts: &mut Drafts,
    content: impl FnOnce(&mut dyn Write) -> shape::Result<()>,
) -> Result<()> {
    if let Some(path) = named_file(path) { Ok(drafts.write(path, content)?) } else { stream(content) }
}

fn stream(content: impl FnOnce(&mut dyn Write) -> shape::Result<()>) -> Result<()> {
    report::finish();
    let mut writer = BufWriter::with_capacity(BUFFER, io::stdout().lock());
    match content(&mut writer).and_then(|()| Ok(writer.flush()?)) {
        // A reader that has seen enough is no error.
        Err(error) if error.kind() != ErrorKind::Io(io::ErrorKind::BrokenPipe) => {
            bail!("cannot write to standard output: {error}")
        }
        _ => Ok(()),
    }
}

pub(crate) fn print(content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    stream(|writer| Ok(content(writer)?))
}

/// As JSON, or with a line for each member.
pub(crate) fn print_facts(facts: &Value, as_json: bool) -> Result<()> {
    print(|writer| {
        if as_json {
            return writeln!(writer, "{facts}");
        }
        let mut lines = facts.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null());
        lines.try_for_each(|(key, value)| {
            writeln!(writer, "{key:<11} {}", value.to_string().replace(',', ", "))
        })
    })
}

pub(crate) fn refuse_terminal(path: Option<&Path>, format: Format) -> Result<()> {
    ensure!(
        !(named_file(path).is_none() && format.is_binary() && io::stdout().is_terminal()),
        "{format} is binary, and standard output is a terminal\n  name a file with -o, or a text format with --to"
    );
    Ok(())
}

pub(crate) fn draft_shape(
    path: Option<&Path>,
    shape: &Shape,
    format: Format,
    options: Options,
    drafts: &mut Drafts,
) -> Result<Outcome<()>> {
    refuse_terminal(path, format)?;
    let options = options.with_target(Target::Format(format));
    if let Some(path) = named_file(path) {
        return Ok(shape.draft(path, &options, drafts)?);
    }
    let mut written = Outcome::default();
    stream(|mut writer| shape.write(format, &mut writer, &options).map(|outcome| written = outcome))?;
    Ok(written)
}

pub(crate) fn picture_format(path: &Path) -> Result<Format> {
    match Format::from_path(path) {
        Some(format @ (Format::Svg | Format::Png)) => Ok(format),
        _ => bail!("{}: the extension names no format of pictures\n  use .svg or .png", path.display()),
    }
}

pub(crate) fn draw(
    shapes: &[Shape],
    faults: &[Fault],
    look: &Look,
    path: Option<&Path>,
    format: Format,
    drafts: &mut Drafts,
) -> Result<Picture> {
    refuse_terminal(path, format)?;
    let picture = report::told(shape::draw(shapes, faults, look.view.unwrap_or_default(), look.size)?);
    let bytes = if format == Format::Png { picture.to_png()? } else { picture.to_svg().into_bytes() };
    draft(path, drafts, |writer| Ok(writer.write_all(&bytes)?))?;
    Ok(picture)
}
