//! A shapefile in a ZIP archive, as downloads come.

use std::io::{self, Cursor, Read, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::read_parts;
use crate::budget::Budget;
use crate::collector::Collector;
use crate::{Contents, Error, Layer, Place, ReadOptions, WriteOptions};

pub(crate) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Contents, Error> {
    let fault = |cause: String| Error::at(Place::Archive, cause.escape_debug().to_string());
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(|error| fault(error.to_string()))?;
    let names: Vec<_> =
        (0..archive.len()).map(|at| Some(archive.by_index_raw(at).ok()?.name().ok()?.into_owned())).collect();
    let split = |at: usize| names[at].as_deref()?.rsplit_once('.');
    // macOS adds a file of its own for each, whose name starts with a dot.
    let short = |stem: &str| stem.rsplit(['/', '\\']).next().unwrap_or_default().to_owned();
    let stems = (0..names.len()).filter_map(split).filter(|name| name.1.eq_ignore_ascii_case("shp"));
    let stems: Vec<_> = stems.map(|name| name.0).filter(|stem| !short(stem).starts_with("._")).collect();
    let mut layers: Vec<_> = stems.iter().map(|stem| short(stem)).collect();
    if layers.is_empty() {
        return Err(fault("there is no shapefile".to_owned()));
    } else if std::collections::HashSet::<&String>::from_iter(&layers).len() < layers.len() {
        layers = stems.iter().map(|&stem| stem.to_owned()).collect();
    }
    let (mut found, mut budget) = (Collector::new(options), Budget::new(bytes.len(), Place::Table));
    let stem = stems[found.choose_layer(&Vec::from_iter(layers.iter().map(String::as_str)), options)?];
    let mut part = |extension: &str| {
        let is_it =
            |name: (&str, &str)| name.0.eq_ignore_ascii_case(stem) && name.1.eq_ignore_ascii_case(extension);
        let Some(at) = (0..names.len()).find(|&at| split(at).is_some_and(is_it)) else { return Ok(None) };
        let (file, mut bytes) = (archive.by_index(at).map_err(|error| fault(error.to_string()))?, Vec::new());
        let size = file.size();
        budget.spend(size.try_into().unwrap_or(usize::MAX))?;
        file.take(size + 1)
            .read_to_end(&mut bytes)
            .map_err(|error| fault(format!("the .{extension} file: {error}")))?;
        Ok(Some(bytes))
    };
    read_parts(&part("shp")?.unwrap_or_default(), part, found)
}

pub(crate) fn write(layer: &Layer, options: &WriteOptions, writer: &mut impl Write) -> io::Result<()> {
    let (mut archive, stem) =
        (ZipWriter::new(Cursor::new(Vec::new())), options.layer_name().replace(['/', '\\'], "_"));
    let method = SimpleFileOptions::DEFAULT.compression_method(CompressionMethod::Deflated);
    for (extension, bytes) in super::write(layer, options.frame.crs.as_ref())? {
        archive.start_file(format!("{stem}.{extension}"), method)?;
        archive.write_all(&bytes)?;
    }
    writer.write_all(&archive.finish()?.into_inner())
}
