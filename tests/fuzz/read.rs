//! Reads arbitrary bytes as the file extension in `FUZZ_EXTENSION` says, and checks that whatever can
//! be read can also be mended, drawn, written in every format, and read from there again.
//!
//! Besides the formats' own extensions there are `model`, the XML within a 3MF file, and `dbf`, `shx`,
//! `prj` and `mtl`, which take the place of that part of a sample. `expression` is the text of a
//! boolean expression.
#![no_main]

use std::io::{Cursor, Write};
use std::sync::LazyLock;
use std::{env, fs};

use libfuzzer_sys::fuzz_target;
use polysect_geometry::Expression;
use polysect_io::{Contents, Error, Format, ReadOptions, Geometry, WriteOptions};

const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../samples");
/// Larger shapes, which few bytes of instances or curves can make, only slow the search.
const MOST_POINTS: usize = 300;

static EXTENSION: LazyLock<String> =
    LazyLock::new(|| env::var("FUZZ_EXTENSION").expect("FUZZ_EXTENSION is set"));
static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    for entry in fs::read_dir(SAMPLES).unwrap().flatten() {
        fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
    }
    folder
});

fn read(bytes: &[u8]) -> Result<Contents, Error> {
    let is_whole = bytes.len() % 4 == 0;
    let options = ReadOptions::default().with_as_layer(!is_whole);
    let as_part_of = |sample: &str, format| {
        let path = FOLDER.path().join(sample);
        fs::write(path.with_extension(&*EXTENSION), bytes).unwrap();
        polysect_io::read(&fs::read(&path).unwrap(), format, &options.clone().with_path(path))
    };
    match EXTENSION.as_str() {
        "dbf" | "shx" | "prj" => as_part_of("plots.shp", Format::Shapefile),
        "mtl" => as_part_of("materials.obj", Format::Obj),
        "model" => {
            let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
            let stored =
                zip::write::SimpleFileOptions::DEFAULT.compression_method(zip::CompressionMethod::Stored);
            archive.start_file("3D/3dmodel.model", stored).unwrap();
            archive.write_all(bytes).unwrap();
            polysect_io::read(archive.finish().unwrap().get_ref(), Format::ThreeMf, &options)
        }
        extension => polysect_io::read(bytes, Format::from_name(extension).unwrap(), &options),
    }
}

fn is_small(shape: &Geometry) -> bool {
    match shape {
        Geometry::Region(region) => region.coordinates().len() <= MOST_POINTS,
        Geometry::Layer(layer) => {
            layer.features.iter().map(|it| it.region.coordinates().len()).sum::<usize>() <= MOST_POINTS
        }
        Geometry::Mesh(mesh) => mesh.indices().len() <= MOST_POINTS,
        Geometry::Scene(scene) => {
            let instances = scene.definitions.iter().chain([&scene.root]).flat_map(|group| &group.instances);
            let copies = instances
                .fold(1, |product: usize, instance| product.saturating_mul(instance.count.saturating_add(1)));
            copies <= 16 && scene.root.mesh.indices().len() <= MOST_POINTS
        }
        _ => true,
    }
}

/// An expression that parses has a value for any operands.
fn parse_expression(text: &str) {
    match Expression::parse(text, &["a", "b", "c", "d"]) {
        Ok(expression) => {
            assert!(expression.operand_count() <= 4);
            assert_eq!(expression.is_bounded(), !expression.accepts(|_| false));
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
}

/// A model that parses is one tree, with each node after its children.
fn parse_model(bytes: &[u8]) {
    let Ok(nodes) = polysect_io::csg::read(bytes, &ReadOptions::default().with_path(std::path::Path::new(FOLDER.path().join("model.csg")))) else {
        return;
    };
    assert!(nodes.iter().enumerate().all(|(at, node)| node.children.iter().all(|&child| child < at)));
    let mut children: Vec<_> = nodes.iter().flat_map(|node| node.children.iter().copied()).collect();
    children.sort_unstable();
    assert!(children.into_iter().eq(0..nodes.len() - 1));
}

fuzz_target!(|bytes: &[u8]| {
    if *EXTENSION == "expression" {
        return parse_expression(&String::from_utf8_lossy(bytes));
    }
    if *EXTENSION == "csg" {
        return parse_model(bytes);
    }
    let Ok(Contents { shape, frame, .. }) = read(bytes) else { return };
    if !is_small(&shape) {
        return;
    }
    if let Geometry::Mesh(mesh) = &shape {
        mesh.clone().mend();
    }
    if let Geometry::Polysolid(exact) = &shape {
        let mut written = Vec::new();
        polysect_io::write(&shape, Format::Polysolid, &Default::default(), &mut written).unwrap();
        assert_eq!(polysect_io::read(&written, Format::Polysolid, &Default::default()).unwrap().shape, shape);
        std::hint::black_box((exact.measure(), exact.counts()));
        return;
    }
    // One format for each input keeps the search quick. The exact one is too slow.
    let formats: Vec<_> =
        Format::ALL.iter().filter(|&&it| it.holds(&shape) && it != Format::Polysolid).collect();
    let choice = bytes.iter().map(|&byte| usize::from(byte)).sum::<usize>();
    let Some(&&format) = formats.get(choice % formats.len().max(1)) else { return };
    let mut written = Vec::new();
    if format == Format::Png {
        let picture = polysect_shape::draw([&shape.into()], &[], Default::default(), 32);
        let _ = picture.map(|picture| picture.value.to_png().unwrap());
    } else if polysect_io::write(
        &shape,
        format,
        &WriteOptions::default().with_frame(frame),
        &mut written,
    )
    .is_ok()
    {
        // A layer may have only open paths, which are no region.
        let options = ReadOptions::default().with_as_layer(matches!(shape, Geometry::Layer(_)));
        let again = polysect_io::read(&written, format, &options);
        assert!(again.is_ok() || format == Format::Glb, "{format}: {again:?}");
    }
});
