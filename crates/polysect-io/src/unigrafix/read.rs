use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use polysect_geometry::Mesh;
use polysect_scene::{Colour, Group, Instance, Label, Scene, Wire};

use super::tokens::Tokens;
use super::{contours, transform};
use crate::companions::Folder;
use crate::encoding::decode;
use crate::labeller::shortened;
use crate::text::{Scanner, quoted};
use crate::{Contents, Error, Geometry};

/// How deep definitions may nest in the text, how deep includes may, and how many there may be.
const NESTING_LIMIT: usize = 256;
const INCLUDE_DEPTH_LIMIT: usize = 32;
const INCLUDE_LIMIT: usize = 10_000;
/// How many bytes may be included that have been before.
const REPEAT_LIMIT: usize = 1 << 28;

/// A group being read. Its names hide those of the groups around it.
#[derive(Default)]
struct Scope {
    group: Group,
    points: Vec<[f64; 3]>,
    indices: Vec<u32>,
    loop_ends: Vec<usize>,
    face_ends: Vec<usize>,
    vertices: HashMap<String, u32>,
    definitions: HashMap<String, usize>,
}

impl Scope {
    fn into_group(mut self) -> Result<Group, Error> {
        let offsets = |ends: Vec<usize>| [0].into_iter().chain(ends).collect();
        self.group.mesh =
            Mesh::from_parts(self.points, self.indices, offsets(self.loop_ends), offsets(self.face_ends))?;
        Ok(self.group)
    }

    fn add_vertex(&mut self, name: &str, point: [f64; 3]) -> u32 {
        self.vertices.insert(name.to_owned(), self.points.len() as u32);
        self.points.push(point);
        self.points.len() as u32 - 1
    }
}

#[derive(Default)]
struct Reader {
    scene: Scene,
    scope: Scope,
    outer: Vec<Scope>,
    colours: HashMap<String, usize>,
    includes: usize,
    included: HashSet<PathBuf>,
    repeated_bytes: usize,
}

/// Includes are looked up in `folder`, and refused without one.
pub(crate) fn read(text: &[u8], folder: Folder) -> Result<Contents, Error> {
    let mut reader = Reader::default();
    reader.file(text, folder, 0)?;
    let Reader { mut scene, scope, .. } = reader;
    scene.root = scope.into_group()?;
    scene
        .check()
        .map_err(|error| Scanner::new(text, text.trim_ascii_end().len()).fault(error.to_string()))?;
    Ok(Geometry::Scene(Box::new(scene)).into())
}

impl Reader {
    fn file(&mut self, text: &[u8], folder: Folder, depth: usize) -> Result<(), Error> {
        let (mut tokens, nesting) = (Tokens(Scanner::new(text, 0)), self.outer.len());
        while tokens.peek()?.is_some() {
            if tokens.eat(b';')? {
                continue;
            }
            let start = tokens.0;
            match tokens.name("a statement")? {
                "v" => {
                    let name = tokens.name("the vertex's name")?;
                    self.scope.add_vertex(name, [tokens.number()?, tokens.number()?, tokens.number()?]);
                }
                "f" => self.face(&mut tokens)?,
                "w" => self.wire(&mut tokens)?,
                kind @ ("c" | "c_rgb") => self.colour(&mut tokens, kind == "c_rgb")?,
                kind @ ("i" | "a") => self.instance(&mut tokens, kind == "a")?,
                "def" if self.outer.len() < NESTING_LIMIT => {
                    self.outer.push(std::mem::take(&mut self.scope));
                    tokens.name("the definition's name")?.clone_into(&mut self.scope.group.name);
                }
                "def" => {
                    return Err(start.fault(format!("definitions nest past the limit of {NESTING_LIMIT}")));
                }
                "end" if self.outer.len() > nesting => {
                    let group = std::mem::replace(&mut self.scope, self.outer.pop().unwrap_or_default())
                        .into_group()?;
                    self.scope.definitions.insert(group.name.clone(), self.scene.definitions.len());
                    self.scene.definitions.push(group);
                }
                "end" => return Err(start.fault("this `end` closes no definition")),
                "include" => self
                    .include(tokens.rest_of_statement()?.trim_matches('"'), folder, depth)
                    .map_err(|cause| start.fault(cause))?,
                kind @ ("l" | "cam") => {
                    self.scene.directives.push(format!("{kind} {}", tokens.rest_of_statement()?))
                }
                "execute" => {
                    return Err(start.fault("`execute` is refused, because it would run a program"));
                }
                word => {
                    return Err(start.fault(format!("{} is not a UNIGRAFIX statement", quoted(word))));
                }
            }
            tokens.expect(b';')?;
        }
        if self.outer.len() > nesting {
            Err(tokens.0.expected(&format!("`end;` for the definition `{}`", self.scope.group.name)))
        } else {
            Ok(())
        }
    }

    fn include(&mut self, name: &str, folder: Folder, depth: usize) -> Result<(), String> {
        self.includes += 1;
        if depth == INCLUDE_DEPTH_LIMIT || self.includes > INCLUDE_LIMIT {
            return Err(format!(
                "includes pass the limit of {INCLUDE_DEPTH_LIMIT} deep or {INCLUDE_LIMIT} in all; does a file include itself?"
            ));
        }
        let (path, bytes) = folder.read(name).map_err(|error| format!("cannot include {name:?}: {error}"))?;
        self.repeated_bytes += if self.included.insert(path.clone()) { 0 } else { bytes.len() };
        if self.repeated_bytes > REPEAT_LIMIT {
            return Err(format!(
                "includes pass the limit of {REPEAT_LIMIT} repeated bytes; use a definition"
            ));
        }
        self.file(
            &decode(&bytes),
            Folder { path: path.parent().filter(|_| path.is_absolute()), ..folder },
            depth + 1,
        )
        .map_err(|error| match error {
            Error::Malformed { cause, .. } if cause.starts_with("includes pass") => cause,
            _ => format!("in {name:?}, {error}"),
        })
    }

    fn scopes(&self) -> impl Iterator<Item = &Scope> {
        [&self.scope].into_iter().chain(self.outer.iter().rev())
    }

    fn vertex(&mut self, name: &str) -> Option<u32> {
        self.scope.vertices.get(name).copied().or_else(|| {
            let point =
                self.scopes().find_map(|scope| Some(scope.points[*scope.vertices.get(name)? as usize]))?;
            Some(self.scope.add_vertex(name, point))
        })
    }

    /// `[NAME] (V...)... [COLOUR]`
    fn contours(&mut self, tokens: &mut Tokens) -> Result<(Label, Vec<Vec<u32>>), Error> {
        let (name, mut contours) = (tokens.optional_name()?, Vec::new());
        tokens.expect(b'(')?;
        while contours.is_empty() || tokens.eat(b'(')? {
            let mut contour = Vec::new();
            while contour.is_empty() || !tokens.eat(b')')? {
                let (start, name) = (tokens.mark()?, tokens.name("a vertex's name")?);
                contour.push(
                    self.vertex(name)
                        .ok_or_else(|| start.fault(format!("no vertex `{name}` has been defined")))?,
                );
            }
            contours.push(contour);
        }
        Ok((self.label(name, tokens)?, contours))
    }

    fn label(&self, name: Option<&str>, tokens: &mut Tokens) -> Result<Label, Error> {
        let (start, mut label) = (tokens.mark()?, Label::default());
        let known = |colour: &str| {
            self.colours
                .get(colour)
                .copied()
                .ok_or_else(|| start.fault(format!("no colour `{colour}` has been defined")))
        };
        (label.name, label.colour) = (name.map(shortened), tokens.optional_name()?.map(known).transpose()?);
        Ok(label)
    }

    fn face(&mut self, tokens: &mut Tokens) -> Result<(), Error> {
        let (start, (label, contours)) = (tokens.mark()?, self.contours(tokens)?);
        if contours.iter().all(|contour| contour.len() < 3) {
            return Err(start.fault("a face needs at least three vertices"));
        }
        let scope = &mut self.scope;
        for patch in contours::patches(&contours, &scope.points) {
            for contour in patch {
                scope.indices.extend(&contours[contour]);
                scope.loop_ends.push(scope.indices.len());
            }
            scope.face_ends.push(scope.loop_ends.len());
            scope.group.face_labels.push(scope.group.labels.len() as u32);
        }
        scope.group.labels.push(label);
        Ok(())
    }

    fn wire(&mut self, tokens: &mut Tokens) -> Result<(), Error> {
        let ((label, paths), mut wire) = (self.contours(tokens)?, Wire::default());
        wire.label = label;
        wire.paths = paths
            .iter()
            .map(|path| path.iter().map(|&vertex| self.scope.points[vertex as usize]).collect())
            .collect();
        self.scope.group.wires.push(wire);
        Ok(())
    }

    fn colour(&mut self, tokens: &mut Tokens, is_rgb: bool) -> Result<(), Error> {
        let mut colour = Colour::default();
        (colour.name, colour.values, colour.is_rgb) =
            (tokens.name("the colour's name")?.to_owned(), tokens.numbers()?, is_rgb);
        if !(if is_rgb { 3..=3 } else { 1..=4 }).contains(&colour.values.len()) {
            return Err(tokens
                .0
                .fault(format!("a colour has {} numbers", if is_rgb { "three" } else { "one to four" })));
        }
        self.colours.insert(colour.name.clone(), self.scene.colours.len());
        self.scene.colours.push(colour);
        Ok(())
    }

    fn instance(&mut self, tokens: &mut Tokens, is_array: bool) -> Result<(), Error> {
        let own_name = tokens.optional_name()?;
        tokens.expect(b'(')?;
        let (start, name) = (tokens.mark()?, tokens.name("a definition's name")?);
        let definition =
            self.scopes().find_map(|scope| scope.definitions.get(name).copied()).ok_or_else(|| {
                let is_open = self.scopes().any(|scope| scope.group.name == name);
                start.fault(if is_open {
                    format!("the definition `{name}` uses itself")
                } else {
                    format!("no definition `{name}` has been made")
                })
            })?;
        let label = self.label(own_name, tokens)?;
        let mut instance = Instance::new(definition, transform::read(tokens)?);
        instance.label = label;
        tokens.expect(b')')?;
        if is_array {
            let (start, count) = (tokens.mark()?, tokens.number()?);
            if count < 0.0 || count.fract() != 0.0 {
                return Err(start.expected("a whole number of copies"));
            }
            (instance.count, instance.step) = (count as usize, transform::read(tokens)?);
        }
        self.scope.group.instances.push(instance);
        Ok(())
    }
}
