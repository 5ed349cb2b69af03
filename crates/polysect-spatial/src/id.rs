//! Typed ids, so that the number of a vertex cannot pass for that of a face.

use std::fmt::{self, Debug};
use std::hash::Hash;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut, Range};

/// The absent index, in a flat array of plain indices.
pub const NONE: u32 = u32::MAX;

/// A position in an [`IdVec`]. Declare one with [`id!`](crate::id!).
pub trait Id: Copy + Ord + Hash + Debug + Send + Sync + 'static {
    /// The id of a position, which must be below `u32::MAX`.
    fn new(index: usize) -> Self;

    /// The position.
    fn index(self) -> usize;

    /// The ids of a range of positions.
    #[inline]
    fn range(range: Range<usize>) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        range.map(Self::new)
    }
}

/// Declares ids of four bytes, whose `Option` has four bytes too.
///
/// Ids order as their positions do, and the default is the first.
///
/// ```
/// use polysect_spatial::{IdVec, id};
///
/// id! {
///     /// A corner of a mesh.
///     pub struct VertexId;
/// }
///
/// let mut heights: IdVec<VertexId, f64> = IdVec::new();
/// let peak = heights.push(8.5);
/// assert_eq!((heights[peak], peak.index()), (8.5, 0));
/// assert_eq!(size_of::<Option<VertexId>>(), 4);
/// ```
#[macro_export]
macro_rules! id {
    ($($(#[$attribute:meta])* $visibility:vis struct $name:ident;)+) => {$(
        // It holds the position plus one. That leaves zero for `None`, so that a vector of them
        // comes from zeroed pages, and the subtraction folds into the address when indexing.
        $(#[$attribute])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(transparent)]
        $visibility struct $name(::std::num::NonZeroU32);

        #[allow(dead_code, reason = "few ids need every conversion")]
        impl $name {
            /// The id of a position, which must be below `u32::MAX`.
            #[inline(always)]
            pub const fn new(index: usize) -> Self {
                debug_assert!(index < u32::MAX as usize);
                Self::from_u32(index as u32)
            }

            /// The same, for a position from a flat array of indices.
            #[inline(always)]
            pub const fn from_u32(index: u32) -> Self {
                debug_assert!(index < u32::MAX);
                Self(::std::num::NonZeroU32::MIN.saturating_add(index))
            }

            /// The position.
            #[inline(always)]
            pub const fn index(self) -> usize {
                self.0.get() as usize - 1
            }

            /// The position, for a flat array of indices.
            #[inline(always)]
            pub const fn to_u32(self) -> u32 {
                self.0.get() - 1
            }
        }

        impl $crate::Id for $name {
            #[inline(always)]
            fn new(index: usize) -> Self {
                Self::new(index)
            }

            #[inline(always)]
            fn index(self) -> usize {
                self.index()
            }
        }

        impl ::std::default::Default for $name {
            #[inline(always)]
            fn default() -> Self {
                Self::new(0)
            }
        }

        impl ::std::fmt::Debug for $name {
            fn fmt(&self, f: &mut ::std::fmt::Formatter) -> ::std::fmt::Result {
                write!(f, "{}({})", stringify!($name), self.index())
            }
        }
    )+};
}

/// A vector that only ids of one type can index. It dereferences to a slice for all else.
#[derive(Clone, PartialEq, Eq)]
pub struct IdVec<I, T> {
    items: Vec<T>,
    id: PhantomData<fn(I)>,
}

impl<I: Id, T> IdVec<I, T> {
    /// An empty vector.
    pub const fn new() -> Self {
        Self { items: Vec::new(), id: PhantomData }
    }

    /// An empty vector with room for that many items.
    pub fn with_capacity(capacity: usize) -> Self {
        Vec::with_capacity(capacity).into()
    }

    /// The id that the next item will get.
    #[inline]
    pub fn next_id(&self) -> I {
        I::new(self.items.len())
    }

    /// Adds an item, and gives its id.
    #[inline]
    pub fn push(&mut self, item: T) -> I {
        let id = self.next_id();
        self.items.push(item);
        id
    }

    /// All ids, in order. The iterator does not borrow the vector.
    #[inline]
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone + use<I, T> {
        (0..self.items.len()).map(I::new)
    }

    /// Each item with its id.
    #[inline]
    pub fn entries(&self) -> impl DoubleEndedIterator<Item = (I, &T)> + ExactSizeIterator + Clone {
        self.ids().zip(&self.items)
    }

    /// The plain vector, to grow or shrink it in other ways.
    #[inline]
    pub fn as_mut_vec(&mut self) -> &mut Vec<T> {
        &mut self.items
    }

    /// The plain vector.
    pub fn into_vec(self) -> Vec<T> {
        self.items
    }
}

impl<I: Id, T> Default for IdVec<I, T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<I, T: Debug> Debug for IdVec<I, T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.items.fmt(f)
    }
}

impl<I, T> From<Vec<T>> for IdVec<I, T> {
    fn from(items: Vec<T>) -> Self {
        Self { items, id: PhantomData }
    }
}

impl<I, T> FromIterator<T> for IdVec<I, T> {
    fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<I, T> Deref for IdVec<I, T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<I, T> DerefMut for IdVec<I, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

impl<I: Id, T> Index<I> for IdVec<I, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, id: I) -> &T {
        &self.items[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for IdVec<I, T> {
    #[inline(always)]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.items[id.index()]
    }
}
