use std::fmt;
use std::sync::Arc;

/// How a model is evaluated.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// For the booleans in space. The precision, and whether to triangulate, apply to the last one only.
    /// The model itself knows its fill rules, and which of its operands are simple.
    pub solids: polysect_partition::Options,
    /// Whether to leave out colours and groups, so that coplanar faces may be joined whatever theirs are.
    pub plain: bool,
    /// Told how far the evaluation is.
    pub progress: Option<Progress>,
}

/// A function that is told how many steps are done, and how many there are. Any thread may call it.
#[derive(Clone)]
pub struct Progress(pub(crate) Arc<dyn Fn(usize, usize) + Send + Sync>);

impl Progress {
    /// Wraps a function.
    pub fn new(tell: impl Fn(usize, usize) + Send + Sync + 'static) -> Self {
        Self(Arc::new(tell))
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("Progress")
    }
}

impl PartialEq for Progress {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}
