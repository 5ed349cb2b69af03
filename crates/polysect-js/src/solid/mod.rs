//! Runs the steps that make a shape, and gives what is asked of the last.
//!
//! JavaScript holds every shape's recipe. Some shapes are kept here too, under its numbers, so that a chain of steps
//! goes on from an exact solid. It says which to keep and to forget, and sends the recipe again if it needs one that is gone.

#[cfg(feature = "files")]
mod files;
mod steps;
mod triangles;

use std::cell::RefCell;
use std::collections::BTreeMap;

use polysect_geometry::Precision;
use polysect_shape::{Error, ErrorKind, Outcome, Shape};

use crate::message::{Failure, Reader, Result, Writer};

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let kind = match error.kind() {
            ErrorKind::NotClosed => "not-closed",
            ErrorKind::InvalidResult => "invalid-result",
            ErrorKind::Format => "format",
            ErrorKind::Internal => "internal",
            _ => "input",
        };
        // There are no folders, so what a model needs comes along with it.
        let option =
            |name: &str| format!("`{}`", if matches!(name, "library" | "font") { "files" } else { name });
        let message = error.spelled(option, |name| format!("`{name}`"));
        Self { kind, message, reason: error.reason().to_owned() }
    }
}

#[derive(Clone)]
struct Made {
    shape: Shape,
    /// Those of all steps that led to it.
    notes: Vec<String>,
    was_asked_for: bool,
}

impl Made {
    fn add_notes(&mut self, notes: impl IntoIterator<Item = String>) {
        for note in notes {
            if !self.notes.contains(&note) {
                self.notes.push(note);
            }
        }
    }

    fn add_report(&mut self, report: Outcome<()>) {
        self.add_notes(report.notes.into_iter().map(|note| note.text));
    }
}

type Shapes = BTreeMap<usize, Made>;

thread_local! {
    static KEPT: RefCell<Shapes> = const { RefCell::new(BTreeMap::new()) };
}

/// A call that fails keeps nothing new.
pub(crate) fn answer(request: &mut Reader, reply: &mut Writer) -> Result<()> {
    KEPT.with_borrow_mut(|kept| {
        request.positions()?.iter().for_each(|id| drop(kept.remove(id)));
        let (question, format, target) = (request.text()?, request.text()?, request.position()?);
        // Each of these is given away at its last use, so that memory follows what is still needed.
        let (mut passing, mut to_keep) = (Shapes::new(), Vec::new());
        while !request.0.is_empty() {
            let (name, numbers) = (request.text()?, request.positions()?);
            let ([[id, is_kept], operands @ ..], []) = numbers.as_chunks() else {
                return Err(Failure::input("a step lacks its number"));
            };
            let operands =
                operands.iter().map(|&[id, is_last]| operand(id, is_last == 1, &mut passing, kept));
            let made = step(name, operands.collect::<Result<_>>()?, request)?;
            to_keep.extend((*is_kept == 1).then(|| (*id, made.clone())));
            passing.insert(*id, made);
        }
        let mut last = passing.remove(&target).or_else(|| kept.get(&target).cloned()).ok_or_else(lacking)?;
        let mut told = last.clone();
        told.add_report(respond(question, format, &last.shape, reply)?);
        reply.lines(&told.notes);
        last.was_asked_for = true;
        for (id, made) in to_keep.into_iter().chain([(target, last)]) {
            kept.insert(id, made);
        }
        Ok(())
    })
}

fn lacking() -> Failure {
    Failure::new("internal", "a step lacks an operand")
}

fn operand(id: usize, is_last_use: bool, passing: &mut Shapes, kept: &Shapes) -> Result<Made> {
    let own = if is_last_use { passing.remove(&id) } else { passing.get(&id).cloned() };
    let made = own.or_else(|| kept.get(&id).cloned()).ok_or_else(lacking)?;
    if made.was_asked_for && made.shape.is_pending() {
        // A model that has been measured keeps its mesh, so that a chain does not repeat its earlier steps. If that
        // fails, it stays a model.
        drop(made.shape.measure());
    }
    Ok(made)
}

fn step(name: &str, operands: Vec<Made>, request: &mut Reader) -> Result<Made> {
    let (shapes, notes): (Vec<_>, Vec<_>) = operands.into_iter().map(|made| (made.shape, made.notes)).unzip();
    let mut report = Outcome::default();
    let shape = match name {
        #[cfg(feature = "files")]
        "read" => files::read(request, &mut report)?,
        _ => steps::run(name, &shapes, request, &mut report)?,
    };
    let mut made = Made { shape, notes: Vec::new(), was_asked_for: false };
    made.add_notes(notes.into_iter().flatten());
    made.add_report(report);
    Ok(made)
}

#[cfg_attr(not(feature = "files"), expect(unused_variables, reason = "only files have a format"))]
fn respond(question: &str, format: &str, shape: &Shape, reply: &mut Writer) -> Result<Outcome<()>> {
    let mut report = Outcome::default();
    match question {
        #[cfg(feature = "files")]
        "write" | "arcs" => reply.bytes(&files::write(shape, format, question == "arcs", &mut report)?),
        "check" => reply.lines(&shape.check()?.value),
        "figures" => {
            let frame = shape.frame().cloned().unwrap_or_default();
            let figures = [
                shape.dimension() as f64,
                shape.measure()?.unwrap_or(f64::INFINITY),
                frame.millimetres_per_unit().unwrap_or(f64::NAN),
                f64::from(frame.page.is_some()),
            ];
            reply.array(&figures, f64::to_le_bytes);
            reply.array(&shape.bounds()?.unwrap_or_default().concat(), f64::to_le_bytes);
        }
        "rings" => reply.region(&*shape.region()?),
        "single" => triangles::write(shape, Precision::Single, reply, &mut report)?,
        _ => triangles::write(shape, Precision::Double, reply, &mut report)?,
    }
    Ok(report)
}
