//! Lets one shell stand for all its copies, every pair of which would otherwise be overlaid.
//!
//! Shells that occur in the same operands, equally often, are gathered in one mesh. Those meshes take
//! the operands' place, and crossing a face of one is a step for each operand that has it.

use polysect_spatial::{DisjointSets, Lists, NONE, hash_point, mix};
use polysect_topology::{Face, Mesh};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Source;

/// With fewer faces, copies cost little.
const FEWEST_FACES: usize = 256;
/// If each face occurs `m` times, about `8 (m - 1)` of the sample repeat another. So many start the search.
const TELLING_REPEATS: usize = 6;

/// An operand, and how many copies it has.
type Share = (u32, i32);

#[derive(Debug)]
pub(crate) struct Copies {
    /// For each mesh, the operands that have its shells.
    pub shares: Lists<Share>,
    /// For each face of each mesh, its first copy.
    pub sources: Vec<Vec<Source>>,
    pub operand_count: usize,
}

struct Shell {
    operand: u32,
    faces: Vec<u32>,
    shares: Vec<Share>,
}

/// The meshes that stand for the operands, or `None` if few shells repeat.
pub(crate) fn merged(operands: &[&Mesh]) -> Option<(Vec<Mesh>, Copies)> {
    let total: usize = operands.iter().map(|mesh| mesh.face_count()).sum();
    let shells =
        (total >= FEWEST_FACES && faces_repeat(operands, total)).then(|| distinct_shells(operands))?;
    if shells.iter().map(|shell| shell.faces.len()).sum::<usize>() == total {
        return None;
    }
    let (mut numbers, mut groups) = (FxHashMap::default(), Vec::<Vec<&Shell>>::new());
    for shell in &shells {
        let number = *numbers.entry(&shell.shares).or_insert(groups.len());
        groups.resize(groups.len().max(number + 1), Vec::new());
        groups[number].push(shell);
    }
    let mut shares = Lists::default();
    groups.iter().for_each(|group| shares.push(group[0].shares.iter().copied()));
    let (meshes, sources) = groups.iter().map(|group| gathered(operands, group)).unzip();
    Some((meshes, Copies { shares, sources, operand_count: operands.len() }))
}

fn faces_repeat(operands: &[&Mesh], total: usize) -> bool {
    let mut sample: Vec<usize> =
        (0..4 * total.isqrt() as u64).map(|draw| mix(draw + 1) as usize % total).collect();
    sample.sort_unstable();
    sample.dedup();
    let (mut seen, mut operand, mut start) = (FxHashSet::default(), 0, 0);
    for &position in &sample {
        while position >= start + operands[operand].face_count() {
            (start, operand) = (start + operands[operand].face_count(), operand + 1);
        }
        let mesh = operands[operand];
        let corners = mesh.face(position - start).map_or(&[][..], Face::indices).iter().take(3);
        seen.insert(
            corners.fold(0, |hash, &vertex| mix(hash) ^ hash_point(&mesh.coordinates()[vertex as usize])),
        );
    }
    sample.len() - seen.len() >= TELLING_REPEATS
}

fn distinct_shells(operands: &[&Mesh]) -> Vec<Shell> {
    let (mut shells, mut numbers) = (Vec::<Shell>::new(), FxHashMap::default());
    for (operand, mesh) in (0..).zip(operands) {
        for connected in connected_faces(mesh).iter().filter(|faces| !faces.is_empty()) {
            let ((faces, count), mut key) = (without_repeats(mesh, connected), Vec::new());
            for face in faces.iter().filter_map(|&face| mesh.face(face as usize)) {
                key.push(face.loops().len() as u64);
                for corners in face.loops() {
                    key.push(corners.len() as u64);
                    key.extend(
                        corners
                            .iter()
                            .flat_map(|&vertex| mesh.coordinates()[vertex as usize].map(f64::to_bits)),
                    );
                }
            }
            let number = *numbers.entry(key).or_insert(shells.len());
            if number == shells.len() {
                shells.push(Shell { operand, faces, shares: Vec::new() });
            }
            match shells[number].shares.last_mut() {
                Some(share) if share.0 == operand => share.1 += count,
                _ => shells[number].shares.push((operand, count)),
            }
        }
    }
    shells
}

fn connected_faces(mesh: &Mesh) -> Lists<u32> {
    let mut sets = DisjointSets::new(mesh.coordinates().len());
    for face in mesh.faces() {
        sets.unite_all(face.indices().iter().copied());
    }
    let (numbers, count) = sets.into_numbers();
    let shell_of =
        |(face, position): (Face, u32)| Some((numbers[*face.indices().first()? as usize], position));
    Lists::grouped(count, mesh.faces().zip(0..).filter_map(shell_of))
}

/// Copies whose vertices were merged make one shell, in which each face occurs equally often. This
/// gives one copy, and their number.
fn without_repeats(mesh: &Mesh, faces: &[u32]) -> (Vec<u32>, i32) {
    let corners = |face: u32| mesh.face(face as usize).map(|face| (face.indices(), face.outline().len()));
    let count = faces.iter().filter(|&&face| corners(face) == corners(faces[0])).count() as i32;
    if count > 1 {
        let (mut counts, mut firsts) = (FxHashMap::default(), Vec::new());
        for &face in faces {
            let seen = counts.entry(corners(face)).or_insert(0);
            firsts.extend((*seen == 0).then_some(face));
            *seen += 1;
        }
        if counts.values().all(|&other| other == count) {
            return (firsts, count);
        }
    }
    (faces.to_vec(), 1)
}

fn gathered(operands: &[&Mesh], shells: &[&Shell]) -> (Mesh, Vec<Source>) {
    let (mut points, mut indices, mut loop_offsets, mut face_offsets) =
        (Vec::new(), Vec::new(), vec![0], vec![0]);
    let (mut sources, mut numbers) = (Vec::new(), FxHashMap::default());
    for &&Shell { operand, ref faces, .. } in shells {
        let mesh = operands[operand as usize];
        for &face in faces {
            for corners in mesh.face(face as usize).into_iter().flat_map(Face::loops) {
                for &vertex in corners {
                    let number = numbers.entry((operand, vertex)).or_insert(NONE);
                    if *number == NONE {
                        *number = points.len() as u32;
                        points.push(mesh.coordinates()[vertex as usize]);
                    }
                    indices.push(*number);
                }
                loop_offsets.push(indices.len());
            }
            face_offsets.push(loop_offsets.len() - 1);
            sources.push(Source { operand, face });
        }
    }
    (Mesh::from_parts(points, indices, loop_offsets, face_offsets).unwrap_or_default(), sources)
}
