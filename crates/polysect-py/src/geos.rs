//! The one converter of Shapely's geometries: it copies their coordinates out of GEOS, and into it.
//!
//! Shapely's objects hold pointers to GEOS's. Going through Python or through WKB for their coordinates takes
//! longer than most booleans do, so this calls the accessors of the GEOS that Shapely has loaded, as Shapely's own
//! compiled modules do. GEOS computes nothing here, and polysect does not link to it.
//!
//! All `unsafe` here rests on three facts. The addresses are those of the functions whose C signatures are declared
//! below, which GEOS keeps stable. A [`Source`] holds a reference to its object, which never changes, so its pointer
//! and those of its parts stay valid. And the one context is used only by the thread that has the interpreter's lock.
#![allow(unsafe_code, reason = "this is the border to C")]

use std::ffi::{c_char, c_int, c_uint, c_void};
use std::ptr::{NonNull, null_mut};

use polysect::Polygon;
use polysect::layers::Feature;
use polysect::planar::mixed::Dimension;
use pyo3::ffi::PyObject;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

use crate::errors::Error;

type Point = [f64; 2];
/// The Z and the M of a vertex.
type Height = [f64; 2];
type Raw = *mut c_void;

const POINT: c_int = 0;
const LINE_STRING: c_int = 1;
const LINEAR_RING: c_int = 2;
const POLYGON: c_int = 3;
const MULTI_POINT: c_int = 4;
const MULTI_LINE_STRING: c_int = 5;
const MULTI_POLYGON: c_int = 6;
const COLLECTION: c_int = 7;
/// With this flag, setting a precision rounds each vertex and does nothing else.
const POINTWISE: c_int = 1;

/// Declares GEOS's functions. Each takes the context first.
macro_rules! functions {
    ($($field:ident = $name:ident($($argument:ty),*) $(-> $result:ty)?;)*) => {
        struct Functions {
            $($field: unsafe extern "C" fn(Raw, $($argument),*) $(-> $result)?,)*
        }

        impl Functions {
            fn find(address: impl Fn(&str) -> PyResult<Raw>) -> PyResult<Self> {
                Ok(Self {$(
                    // SAFETY: the function of this name has this signature.
                    $field: unsafe {
                        std::mem::transmute::<Raw, unsafe extern "C" fn(Raw, $($argument),*) $(-> $result)?>(
                            address(stringify!($name))?,
                        )
                    },
                )*})
            }
        }
    };
}

functions! {
    type_id = GEOSGeomTypeId_r(Raw) -> c_int;
    srid = GEOSGetSRID_r(Raw) -> c_int;
    dimension = GEOSGeom_getDimensions_r(Raw) -> c_int;
    coordinate_count = GEOSGeom_getCoordinateDimension_r(Raw) -> c_int;
    has_z = GEOSHasZ_r(Raw) -> c_char;
    precision = GEOSGeom_getPrecision_r(Raw) -> f64;
    extent = GEOSGeom_getExtent_r(Raw, *mut f64, *mut f64, *mut f64, *mut f64) -> c_int;
    part_count = GEOSGetNumGeometries_r(Raw) -> c_int;
    part = GEOSGetGeometryN_r(Raw, c_int) -> Raw;
    outline = GEOSGetExteriorRing_r(Raw) -> Raw;
    hole_count = GEOSGetNumInteriorRings_r(Raw) -> c_int;
    hole = GEOSGetInteriorRingN_r(Raw, c_int) -> Raw;
    sequence = GEOSGeom_getCoordSeq_r(Raw) -> Raw;
    length = GEOSCoordSeq_getSize_r(Raw, *mut c_uint) -> c_int;
    copy_out = GEOSCoordSeq_copyToBuffer_r(Raw, *mut f64, c_int, c_int) -> c_int;
    copy_in = GEOSCoordSeq_copyFromBuffer_r(*const f64, c_uint, c_int, c_int) -> Raw;
    new_point = GEOSGeom_createPoint_r(Raw) -> Raw;
    new_line = GEOSGeom_createLineString_r(Raw) -> Raw;
    new_ring = GEOSGeom_createLinearRing_r(Raw) -> Raw;
    new_polygon = GEOSGeom_createPolygon_r(Raw, *mut Raw, c_uint) -> Raw;
    new_collection = GEOSGeom_createCollection_r(c_int, *mut Raw, c_uint) -> Raw;
    with_precision = GEOSGeom_setPrecision_r(Raw, f64, c_int) -> Raw;
    set_srid = GEOSSetSRID_r(Raw, c_int);
    destroy = GEOSGeom_destroy_r(Raw);
}

/// The start of the table in the capsule `shapely.lib._C_API`.
#[repr(C)]
#[derive(Clone, Copy)]
struct ShapelyTable {
    /// Takes over a geometry, and gives a new object.
    wrap: unsafe extern "C" fn(Raw, Raw) -> *mut PyObject,
    /// Gives 0 for an object that is neither a geometry nor None.
    unwrap: unsafe extern "C" fn(*mut PyObject, *mut Raw) -> c_char,
}

struct Library {
    context: Raw,
    functions: Functions,
    shapely: ShapelyTable,
}

// SAFETY: it is reached only through a `Geos`, which proves that the thread has the interpreter's lock.
unsafe impl Send for Library {}
// SAFETY: as for `Send`.
unsafe impl Sync for Library {}

impl Library {
    fn load(py: Python) -> PyResult<Self> {
        let finder = py.import("polysect._geos")?;
        let address = |name: &str| Ok(finder.call_method1("address", (name,))?.extract::<usize>()? as Raw);
        let functions = Functions::find(address)?;
        // SAFETY: `GEOS_init_r` takes nothing, and gives a context. The capsule holds an array of pointers to
        // functions, of which every Shapely 2 has these two first, and `_geos` refuses other versions.
        unsafe {
            let new_context =
                std::mem::transmute::<Raw, unsafe extern "C" fn() -> Raw>(address("GEOS_init_r")?);
            let table = pyo3::ffi::PyCapsule_Import(c"shapely.lib._C_API".as_ptr(), 0).cast::<ShapelyTable>();
            let shapely = *table.as_ref().ok_or_else(|| PyErr::fetch(py))?;
            Ok(Self { context: new_context(), functions, shapely })
        }
    }
}

/// Shapely's GEOS, on a thread that has the interpreter's lock.
#[derive(Clone, Copy)]
pub(crate) struct Geos<'py> {
    py: Python<'py>,
    library: &'static Library,
}

/// Calls one of GEOS's functions in the context.
macro_rules! call {
    ($geos:expr, $function:ident($($argument:expr),*)) => {{
        let library = $geos.library;
        let function = library.functions.$function;
        // SAFETY: see the top of this file. Each caller passes geometries of the type that the function takes, and
        // buffers of the length that it reads or writes.
        unsafe { function(library.context, $($argument),*) }
    }};
}

/// A geometry of Shapely's.
#[derive(Clone)]
pub(crate) struct Source<'py> {
    geos: Geos<'py>,
    pub object: Bound<'py, PyAny>,
    raw: NonNull<c_void>,
}

/// What a geometry has beside its coordinates, and how those are to be arranged.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Form {
    pub srid: i32,
    /// That of its type, which shows only if it is empty. An empty collection has none.
    pub dimension: Option<Dimension>,
    pub has_z: bool,
    pub has_m: bool,
    /// Whether outlines run clockwise, as in GEOS's results.
    pub is_clockwise: bool,
    /// Whether a collection has one member for each dimension, instead of one for each part.
    pub is_grouped: bool,
    /// The grid that Shapely is to remember for it, or zero.
    pub grid: f64,
}

impl<'py> Geos<'py> {
    pub fn get(py: Python<'py>) -> PyResult<Self> {
        static LIBRARY: PyOnceLock<Library> = PyOnceLock::new();
        Ok(Self { py, library: LIBRARY.get_or_try_init(py, || Library::load(py))? })
    }

    /// The outer `None` is for any object but a geometry or Python's None, and the inner for the latter.
    pub fn source(self, object: &Bound<'py, PyAny>) -> Option<Option<Source<'py>>> {
        let mut raw = null_mut();
        // SAFETY: the function takes any object.
        let is_taken = unsafe { (self.library.shapely.unwrap)(object.as_ptr(), &mut raw) } != 0;
        is_taken.then(|| NonNull::new(raw).map(|raw| Source { geos: self, object: object.clone(), raw }))
    }

    /// A geometry of the simplest type that holds a feature.
    pub fn geometry(self, feature: &Feature, form: Form) -> PyResult<Bound<'py, PyAny>> {
        self.py.check_signals()?;
        let has = |axis: usize| feature.heights.iter().any(|height| !height[axis].is_nan());
        let form = if feature.is_empty() { form } else { Form { has_z: has(0), has_m: has(1), ..form } };
        let mut whole =
            Writer { geos: self, form, heights: &feature.heights, buffer: Vec::new() }.feature(feature)?;
        if form.grid > 0.0 {
            whole = self.owned(call!(self, with_precision(whole.raw, form.grid, POINTWISE)))?;
        }
        call!(self, set_srid(whole.raw, form.srid));
        let raw = whole.release();
        // SAFETY: nothing else owns the geometry, and the function gives a new reference or sets an exception.
        unsafe {
            Bound::from_owned_ptr_or_err(self.py, (self.library.shapely.wrap)(raw, self.library.context))
        }
    }

    fn owned(self, raw: Raw) -> PyResult<Owned<'py>> {
        match raw.is_null() {
            true => Err(Error::new_err("Shapely cannot hold the shape, as when a ring starts with a NaN")),
            false => Ok(Owned { geos: self, raw }),
        }
    }
}

impl Source<'_> {
    /// It is the same for one object in several places.
    pub fn address(&self) -> usize {
        self.raw.as_ptr() as usize
    }

    pub fn form(&self) -> Form {
        let raw = self.raw.as_ptr();
        let extra = call!(self.geos, coordinate_count(raw)) - 2;
        let has_z = extra > 0 && call!(self.geos, has_z(raw)) == 1;
        let dimensions = [Dimension::Point, Dimension::Line, Dimension::Area];
        Form {
            srid: call!(self.geos, srid(raw)),
            dimension: usize::try_from(call!(self.geos, dimension(raw)))
                .ok()
                .and_then(|at| dimensions.get(at).copied()),
            has_z,
            has_m: extra > c_int::from(has_z),
            ..Form::default()
        }
    }

    pub fn is_collection(&self) -> bool {
        call!(self.geos, type_id(self.raw.as_ptr())) == COLLECTION
    }

    /// Whether `shapely.set_precision` has given it a grid.
    pub fn has_grid(&self) -> bool {
        call!(self.geos, precision(self.raw.as_ptr())) > 0.0
    }

    /// Whether the boxes of the two are known to be apart. GEOS keeps those, so no coordinate is read.
    pub fn is_far_from(&self, other: &Self) -> bool {
        let corners = |source: &Self| {
            let [mut left, mut bottom, mut right, mut top] = [f64::NAN; 4];
            call!(self.geos, extent(source.raw.as_ptr(), &mut left, &mut bottom, &mut right, &mut top));
            [[left, bottom], [right, top]]
        };
        let ([own_low, own_high], [its_low, its_high]) = (corners(self), corners(other));
        (0..2).any(|axis| own_high[axis] < its_low[axis] || its_high[axis] < own_low[axis])
    }

    /// Its parts, and with `keeps_heights` their Z and M. A point that is not finite has no place, and is left out.
    pub fn feature(&self, keeps_heights: bool) -> PyResult<Feature> {
        self.geos.py.check_signals()?;
        let has_heights = keeps_heights && call!(self.geos, coordinate_count(self.raw.as_ptr())) > 2;
        let mut reader =
            Reader { geos: self.geos, has_heights, feature: Feature::default(), heights: Default::default() };
        let mut pending = Vec::new();
        let mut next = Some(self.raw.as_ptr());
        while let Some(raw) = next {
            reader.add(raw, &mut pending)?;
            next = pending.pop();
        }
        if has_heights {
            reader.feature.heights = reader.heights.concat();
        }
        Ok(reader.feature)
    }
}

struct Reader<'py> {
    geos: Geos<'py>,
    has_heights: bool,
    feature: Feature,
    /// Those of the polygons, of the paths and of the points.
    heights: [Vec<Height>; 3],
}

impl Reader<'_> {
    /// Adds a single geometry, or puts the members of a collection on the stack.
    fn add(&mut self, raw: Raw, pending: &mut Vec<Raw>) -> PyResult<()> {
        let geos = self.geos;
        match call!(geos, type_id(raw)) {
            POINT => {
                let (points, heights) = self.vertices(raw)?;
                if points.as_flattened().iter().all(|x| x.is_finite()) {
                    self.feature.points.extend(points);
                    self.heights[2].extend(heights);
                }
            }
            LINE_STRING | LINEAR_RING => {
                let (points, heights) = self.vertices(raw)?;
                self.feature.paths.extend((!points.is_empty()).then_some(points));
                self.heights[1].extend(heights);
            }
            POLYGON => {
                for position in 0..=call!(geos, hole_count(raw)) {
                    let ring = if position == 0 {
                        call!(geos, outline(raw))
                    } else {
                        call!(geos, hole(raw, position - 1))
                    };
                    let (points, heights) = self.vertices(ring)?;
                    let region = &mut self.feature.region;
                    match position {
                        _ if points.is_empty() => {}
                        0 => region.push_polygon(points),
                        _ => region.push_hole(points),
                    }
                    self.heights[0].extend(heights);
                    self.heights[0].truncate(region.coordinates().len());
                }
            }
            MULTI_POINT..=COLLECTION => {
                pending.extend((0..call!(geos, part_count(raw))).rev().map(|at| call!(geos, part(raw, at))));
            }
            _ => return Err(Error::new_err("a geometry is curved, and polysect takes only straight edges")),
        }
        Ok(())
    }

    /// Of a point, a line or a ring. GEOS gives NaN for a Z or an M that it lacks.
    fn vertices(&self, raw: Raw) -> PyResult<(Vec<Point>, Vec<Height>)> {
        let geos = self.geos;
        let sequence = call!(geos, sequence(raw));
        let mut length = 0;
        if sequence.is_null() || call!(geos, length(sequence, &mut length)) == 0 {
            return Err(Error::new_err("GEOS does not give a geometry's coordinates"));
        } else if length == 0 {
            return Ok(Default::default());
        } else if !self.has_heights {
            let mut points = vec![[0.0; 2]; length as usize];
            call!(geos, copy_out(sequence, points.as_flattened_mut().as_mut_ptr(), 0, 0));
            return Ok((points, Vec::new()));
        }
        let mut rows = vec![[f64::NAN; 4]; length as usize];
        call!(geos, copy_out(sequence, rows.as_flattened_mut().as_mut_ptr(), 1, 1));
        Ok(rows.into_iter().map(|[x, y, z, m]| ([x, y], [z, m])).unzip())
    }
}

/// A geometry that nothing else holds yet.
struct Owned<'py> {
    geos: Geos<'py>,
    raw: Raw,
}

impl Owned<'_> {
    /// For a function that takes it over, as GEOS's constructors do even if they fail.
    fn release(self) -> Raw {
        std::mem::ManuallyDrop::new(self).raw
    }
}

impl Drop for Owned<'_> {
    fn drop(&mut self) {
        call!(self.geos, destroy(self.raw));
    }
}

struct Writer<'py, 'a> {
    geos: Geos<'py>,
    form: Form,
    /// Those of the vertices that are still to be written.
    heights: &'a [Height],
    buffer: Vec<f64>,
}

impl<'py> Writer<'py, '_> {
    fn feature(mut self, feature: &Feature) -> PyResult<Owned<'py>> {
        let polygons = feature.region.polygons().map(|it| self.polygon(it)).collect::<PyResult<Vec<_>>>()?;
        let paths =
            feature.paths.iter().map(|path| self.single(LINE_STRING, path)).collect::<PyResult<Vec<_>>>()?;
        let points =
            feature.points.chunks(1).map(|point| self.single(POINT, point)).collect::<PyResult<Vec<_>>>()?;
        let kinds = [(MULTI_POLYGON, polygons), (MULTI_LINE_STRING, paths), (MULTI_POINT, points)];
        let count = kinds.iter().filter(|kind| !kind.1.is_empty()).count();
        if count == 0 {
            return self.empty();
        }
        let mut members = Vec::new();
        for (kind, parts) in kinds {
            if parts.len() > 1 && (count == 1 || self.form.is_grouped) {
                members.push(self.collection(kind, parts)?);
            } else if members.is_empty() {
                members = parts;
            } else {
                members.extend(parts);
            }
        }
        if count == 1 { Ok(members.swap_remove(0)) } else { self.collection(COLLECTION, members) }
    }

    fn empty(&mut self) -> PyResult<Owned<'py>> {
        match self.form.dimension {
            None => self.collection(COLLECTION, Vec::new()),
            Some(Dimension::Point) => self.single(POINT, &[]),
            Some(Dimension::Line) => self.single(LINE_STRING, &[]),
            Some(Dimension::Area) => self.of_rings(Vec::new()),
        }
    }

    fn collection(&self, kind: c_int, parts: Vec<Owned>) -> PyResult<Owned<'py>> {
        let mut parts = Vec::from_iter(parts.into_iter().map(Owned::release));
        self.geos.owned(call!(self.geos, new_collection(kind, parts.as_mut_ptr(), parts.len() as c_uint)))
    }

    fn polygon(&mut self, polygon: Polygon) -> PyResult<Owned<'py>> {
        let rings =
            polygon.rings().filter(|ring| !ring.is_empty()).map(|ring| self.single(LINEAR_RING, ring));
        let rings = rings.collect::<PyResult<_>>()?;
        self.of_rings(rings)
    }

    fn of_rings(&mut self, mut rings: Vec<Owned<'py>>) -> PyResult<Owned<'py>> {
        if rings.is_empty() {
            rings.push(self.single(LINEAR_RING, &[])?);
        }
        let mut rings = Vec::from_iter(rings.into_iter().map(Owned::release));
        let (outline, holes) = (rings[0], &mut rings[1..]);
        self.geos.owned(call!(self.geos, new_polygon(outline, holes.as_mut_ptr(), holes.len() as c_uint)))
    }

    /// A point, a line or a ring. GEOS wants a ring closed, and with at least four vertices.
    fn single(&mut self, kind: c_int, points: &[Point]) -> PyResult<Owned<'py>> {
        let Form { has_z, has_m, is_clockwise, .. } = self.form;
        let heights = self.heights.split_off(..points.len()).unwrap_or_default();
        let count =
            if kind == LINEAR_RING && !points.is_empty() { points.len().max(3) + 1 } else { points.len() };
        let length = c_uint::try_from(count)
            .map_err(|_| Error::new_err("a line passes Shapely's limit of vertices"))?;
        self.buffer.clear();
        self.buffer.reserve(2 * count);
        for step in 0..count {
            let is_backwards = is_clockwise && kind == LINEAR_RING;
            let at = match step {
                _ if step == 0 || step >= points.len() => 0,
                _ if is_backwards => points.len() - step,
                _ => step,
            };
            self.buffer.extend_from_slice(&points[at]);
            if has_z || has_m {
                let [z, m] = heights.get(at).copied().unwrap_or([f64::NAN; 2]);
                self.buffer.extend(has_z.then_some(z).into_iter().chain(has_m.then_some(m)));
            }
        }
        let geos = self.geos;
        let sequence = call!(geos, copy_in(self.buffer.as_ptr(), length, has_z.into(), has_m.into()));
        geos.owned(match kind {
            _ if sequence.is_null() => sequence,
            POINT => call!(geos, new_point(sequence)),
            LINE_STRING => call!(geos, new_line(sequence)),
            _ => call!(geos, new_ring(sequence)),
        })
    }
}
