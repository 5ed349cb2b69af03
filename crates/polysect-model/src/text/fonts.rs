//! Finds the face that a name asks for.

use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use fontdb::{Database, FaceInfo, Source};
use harfrust::{Font, Tag};
use rustc_hash::FxHashMap;

use super::pattern::{self, Look, folded};
use crate::error::Error;

/// In each row, the families that stand in for one another. The first three have the same widths, and the first is
/// the one that comes with OpenSCAD.
const SANS: [&str; 8] =
    ["liberationsans", "arial", "helvetica", "arimo", "dejavusans", "notosans", "sans", "sansserif"];
const KINDS: [&[&str]; 3] = [
    &SANS,
    &["liberationserif", "timesnewroman", "times", "tinos", "dejavuserif", "notoserif", "serif"],
    &[
        "liberationmono",
        "couriernew",
        "courier",
        "cousine",
        "dejavusansmono",
        "notosansmono",
        "mono",
        "monospace",
    ],
];
/// A face whose weight is off by no more than this has the style that was asked for.
const SAME_WEIGHT: u16 = 50;

/// The fonts in which text is set: those that were added, then those in the folders of `OPENSCAD_FONT_PATH`, and then
/// the system's. Folders are searched only when a text needs them.
#[derive(Default)]
pub struct Fonts {
    added: Database,
    on_path: OnceLock<Database>,
    known: Mutex<FxHashMap<String, (Found, Vec<String>)>>,
}

#[derive(Clone)]
pub(super) struct Found {
    pub font: Font,
    pub name: String,
}

fn system() -> &'static Database {
    static SYSTEM: OnceLock<Database> = OnceLock::new();
    SYSTEM.get_or_init(|| {
        let mut database = Database::new();
        database.load_system_fonts();
        database
    })
}

fn on_path() -> Database {
    let (mut database, folders) = (Database::new(), std::env::var_os("OPENSCAD_FONT_PATH"));
    // A browser has no environment, and cannot split paths.
    folders.iter().flat_map(std::env::split_paths).for_each(|folder| database.load_fonts_dir(folder));
    database
}

impl Fonts {
    /// Adds the fonts in a TrueType or OpenType file.
    pub fn add_file(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let name = path.as_ref().display().to_string();
        let unreadable = |error| Error::Font(format!("cannot read the font {name}: {error}"));
        self.add_bytes(&name, std::fs::read(&path).map_err(unreadable)?)
    }

    /// The same for a file's bytes. The name is for the error.
    pub fn add_bytes(&mut self, name: &str, bytes: Vec<u8>) -> Result<(), Error> {
        self.known = Mutex::default();
        if self.added.load_font_source(Source::Binary(Arc::new(bytes))).is_empty() {
            return Err(Error::Font(format!("{name} is no TrueType or OpenType font")));
        }
        Ok(())
    }

    /// The face that a name asks for or that is most like it, with a note if it is another.
    pub(super) fn find(&self, name: &str) -> Result<(Found, Vec<String>), Error> {
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if !known.contains_key(name) {
            known.insert(name.to_owned(), self.search(name)?);
        }
        Ok(known[name].clone())
    }

    fn databases(&self) -> impl Iterator<Item = &Database> {
        (0..3).map(|rank| match rank {
            0 => &self.added,
            1 => self.on_path.get_or_init(on_path),
            _ => system(),
        })
    }

    fn search(&self, name: &str) -> Result<(Found, Vec<String>), Error> {
        let (mut families, look) = pattern::parse(name);
        if families.is_empty() {
            families
                .push(self.added.faces().next().map_or(SANS[0].to_owned(), |face| folded(family_of(face))));
        }
        let asked = families.iter().find_map(|family| self.in_family(family, look));
        let is_kin = |kind: &&[&str]| families.iter().any(|family| kind.contains(&family.as_str()));
        let mut stand_ins = KINDS.into_iter().filter(is_kin).flatten().chain(&SANS);
        let any = || {
            let least = |database: &Database| database.faces().map(|face| folded(family_of(face))).min();
            self.in_family(&self.databases().find_map(least)?, look)
        };
        let (database, face, look) = asked
            .or_else(|| stand_ins.find_map(|family| self.in_family(family, look)))
            .or_else(any)
            .ok_or(Error::NoFont)?;

        let font =
            database.with_face_data(face.id, |bytes, index| Font::new(bytes.to_vec(), index)).flatten();
        let mut font = font
            .filter(|font| !font.outline_glyphs().is_empty() && font.units_per_em() > 0)
            .ok_or_else(|| {
                Error::Font(format!("the font {} has no outlines that can be read", face.post_script_name))
            })?;
        let mut own = Look::of(face);
        if let Some(axis) = font.axes().get_by_tag(Tag::new(b"wght")) {
            let weight = f32::from(look.weight).min(axis.max_value()).max(axis.min_value());
            (font, own.weight) =
                (font.instance_builder().variations([("wght", weight)]).build(), weight as u16);
        }
        let is_as_asked = asked.is_some() && look.distance(own) <= (false, false, SAME_WEIGHT);
        let wanted = if name.trim().is_empty() { "Liberation Sans" } else { name };
        let note = format!("found no font {wanted:?}, and took {}", face.post_script_name);
        let is_given = name.trim().is_empty() && !self.added.is_empty();
        let notes = Vec::from_iter((!is_as_asked && !is_given).then_some(note));
        Ok((Found { font, name: face.post_script_name.clone() }, notes))
    }

    /// The face of a folded family that is most like a look. The name may end in words that add to the look.
    fn in_family(&self, wanted: &str, look: Look) -> Option<(&Database, &FaceInfo, Look)> {
        self.databases().find_map(|database| {
            let rest = |name: &str| wanted.strip_prefix(&folded(name)).filter(|rest| pattern::is_style(rest));
            let members = database.faces().filter_map(|face| {
                if folded(&face.post_script_name) == wanted && rest(family_of(face)) != Some("") {
                    return Some((0, face, Look::of(face)));
                }
                let rest =
                    face.families.iter().filter_map(|(name, _)| rest(name)).min_by_key(|it| it.len())?;
                Some((rest.len(), face, look.with_words(rest)))
            });
            // The name breaks ties, since the order of a folder's files is not the same everywhere.
            let best = members.min_by_key(|&(rest, face, look)| {
                (rest, look.distance(Look::of(face)), &face.post_script_name)
            });
            best.map(|(_, face, look)| (database, face, look))
        })
    }
}

fn family_of(face: &FaceInfo) -> &str {
    face.families.first().map_or(&face.post_script_name, |family| &family.0)
}
