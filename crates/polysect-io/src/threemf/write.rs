//! One object in millimetres, with a base material for each colour and a triangle set for each group.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::{RELATIONSHIPS, USUAL_MODEL};
use crate::colour;
use crate::surface::Surface;
use crate::text::{Markup, push_integer, push_number, write_lines};

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
const PACKAGE: &str = "http://schemas.openxmlformats.org/package/2006";
const SCHEMAS: &str = "http://schemas.microsoft.com/3dmanufacturing";
/// No vertex, and no triangle with its place in a set, takes more bytes.
const LONGEST_LINE: u64 = 128;

/// All faces must be triangles.
pub(crate) fn write(surface: &Surface, writer: &mut impl Write) -> io::Result<()> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let options =
        SimpleFileOptions::DEFAULT.compression_method(CompressionMethod::Deflated).compression_level(Some(1));
    archive.start_file("[Content_Types].xml", options)?;
    writeln!(
        archive,
        r#"{DECLARATION}
<Types xmlns="{PACKAGE}/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>"#
    )?;
    archive.start_file(RELATIONSHIPS, options)?;
    writeln!(
        archive,
        r#"{DECLARATION}
<Relationships xmlns="{PACKAGE}/relationships">
<Relationship Target="/{USUAL_MODEL}" Id="rel0" Type="{SCHEMAS}/2013/01/3dmodel"/>
</Relationships>"#
    )?;
    // Some slicers cannot open ZIP64, so it is used only where it may be needed.
    let lines = (surface.mesh.coordinates().len() + surface.mesh.face_count()) as u64;
    archive.start_file(USUAL_MODEL, options.large_file(lines * LONGEST_LINE > u32::MAX.into()))?;
    let mut buffered = io::BufWriter::new(&mut archive);
    write_model(surface, &mut buffered)?;
    buffered.into_inner().map_err(io::IntoInnerError::into_error)?;
    writer.write_all(&archive.finish()?.into_inner())
}

fn write_model(surface: &Surface, writer: &mut impl Write) -> io::Result<()> {
    writeln!(
        writer,
        r#"{DECLARATION}
<model unit="millimeter" xmlns="{SCHEMAS}/core/2015/02" xmlns:t="{SCHEMAS}/trianglesets/2021/07">
<resources>"#
    )?;
    if surface.mesh.is_empty() {
        return writeln!(writer, "</resources>\n<build/>\n</model>");
    }
    let faces = 0..surface.mesh.face_count();
    let has_colours = faces.clone().any(|face| surface.colour(face).is_some());
    if has_colours {
        // If any triangle has a material, all must.
        let plain = faces
            .clone()
            .any(|face| surface.colour(face).is_none())
            .then(|| colour::named("default".to_owned(), None));
        writeln!(writer, r#"<basematerials id="1">"#)?;
        for colour in surface.colours().iter().chain(&plain) {
            let bytes = colour::bytes(colour.rgba().unwrap_or(colour::GREY));
            let shown = colour::hex(colour::without_opaque(&bytes)).to_uppercase();
            writeln!(writer, r#"<base name="{}" displaycolor="{shown}"/>"#, Markup(&colour.name))?;
        }
        writeln!(writer, "</basematerials>")?;
    }
    let is_one_group = faces.clone().all(|face| surface.name(face) == surface.name(0));
    write!(writer, r#"<object id="2" type="model""#)?;
    if let Some(name) = surface.name(0).filter(|_| is_one_group) {
        write!(writer, r#" name="{}""#, Markup(name))?;
    }
    writeln!(writer, "{}>\n<mesh>", if has_colours { r#" pid="1" pindex="0""# } else { "" })?;
    write_mesh(surface, has_colours, writer)?;
    if !is_one_group {
        write_sets(surface, writer)?;
    }
    writeln!(writer, "</mesh>\n</object>\n</resources>\n<build>\n<item objectid=\"2\"/>\n</build>\n</model>")
}

fn write_mesh(surface: &Surface, has_colours: bool, writer: &mut impl Write) -> io::Result<()> {
    writeln!(writer, "<vertices>")?;
    write_lines(writer, surface.mesh.coordinates().len(), |vertex, text| {
        let point = &surface.mesh.coordinates()[vertex];
        for (before, &value) in [r#"<vertex x=""#, r#"" y=""#, r#"" z=""#].iter().zip(point) {
            text.extend_from_slice(before.as_bytes());
            push_number(text, value);
        }
        text.extend_from_slice(b"\"/>");
    })?;
    writeln!(writer, "</vertices>\n<triangles>")?;
    write_lines(writer, surface.mesh.face_count(), |face, text| {
        let colour = has_colours.then(|| surface.colour(face).unwrap_or(surface.colours().len()) as u32);
        let numbers = surface.corners(face).iter().copied().chain(colour);
        for (before, number) in
            [r#"<triangle v1=""#, r#"" v2=""#, r#"" v3=""#, r#"" pid="1" p1=""#].iter().zip(numbers)
        {
            text.extend_from_slice(before.as_bytes());
            push_integer(text, number.into());
        }
        text.extend_from_slice(b"\"/>");
    })?;
    writeln!(writer, "</triangles>")
}

fn write_sets(surface: &Surface, writer: &mut impl Write) -> io::Result<()> {
    let mut sets = BTreeMap::<_, Vec<usize>>::new();
    for (face, name) in (0..surface.mesh.face_count()).filter_map(|face| Some((face, surface.name(face)?))) {
        sets.entry(name).or_default().push(face);
    }
    writeln!(writer, "<t:trianglesets>")?;
    for (position, (name, faces)) in sets.into_iter().enumerate() {
        writeln!(writer, r#"<t:triangleset name="{}" identifier="group{position}">"#, Markup(name))?;
        // The specification has ranges too, but its reference library does not read them.
        faces.iter().try_for_each(|face| writeln!(writer, r#"<t:ref index="{face}"/>"#))?;
        writeln!(writer, "</t:triangleset>")?;
    }
    writeln!(writer, "</t:trianglesets>")
}
