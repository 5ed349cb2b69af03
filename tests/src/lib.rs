//! The pages of the manual that have Rust examples, which so become doctests.
#![cfg(doctest)]

macro_rules! pages {
    ($($name:ident: $path:literal),* $(,)?) => {$(
        #[doc = include_str!($path)]
        mod $name {}
    )*};
}

pages! {
    readme: "../../README.md",
    convex: "../../docs/convex.md",
    half_edges: "../../docs/half-edges.md",
    layers: "../../docs/layers.md",
    parts: "../../docs/parts.md",
    offsets: "../../docs/offsets.md",
    polysolids: "../../docs/polysolids.md",
    predicates: "../../docs/predicates.md",
    surfaces: "../../docs/surfaces.md",
    repair: "../../docs/repair.md",
    rust: "../../docs/rust.md",
    subdivisions: "../../docs/subdivisions.md",
    types: "../../docs/types.md",
}
