use super::Lists;

/// Walks depth first through a tree whose root is 0, given the parent of each other node.
/// `visit` is told whether it enters or leaves a node, for all but the root.
pub fn tour(count: usize, parent: impl Fn(u32) -> u32 + Copy, mut visit: impl FnMut(u32, bool)) {
    let children = Lists::grouped(count, (1..count as u32).map(|node| (parent(node), node)));
    let mut pending: Vec<(u32, bool)> = children[0].iter().map(|&child| (child, true)).collect();
    while let Some((node, enters)) = pending.pop() {
        visit(node, enters);
        if enters {
            pending.push((node, false));
            pending.extend(children[node as usize].iter().map(|&child| (child, true)));
        }
    }
}
