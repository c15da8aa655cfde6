//! Indices that cannot be mistaken for each other, and the lists and ranges that they index.

use std::fmt::Debug;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut};

/// A position in one kind of list, counted from zero.
pub trait Id: Copy + Ord + Debug {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

/// Defines a type of index. Adding a number moves it along its own list.
macro_rules! define_id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(usize);

        impl $name {
            #[allow(dead_code, reason = "not every kind of index has a use for it")]
            pub const FIRST: Self = Self(0);

            pub const fn new(index: usize) -> Self {
                Self(index)
            }

            pub const fn index(self) -> usize {
                self.0
            }
        }

        impl $crate::model::Id for $name {
            fn new(index: usize) -> Self {
                Self::new(index)
            }

            fn index(self) -> usize {
                self.index()
            }
        }

        impl std::ops::Add<usize> for $name {
            type Output = Self;

            fn add(self, steps: usize) -> Self {
                Self(self.0 + steps)
            }
        }

        impl std::ops::Sub<usize> for $name {
            type Output = Self;

            fn sub(self, steps: usize) -> Self {
                Self(self.0 - steps)
            }
        }
    };
}
pub(crate) use define_id;

define_id! {
    /// A row of the profile, as the engineer gave it.
    RowId
}
define_id! {
    /// A point of the line: a row, or a cut between two rows.
    PointId
}
define_id! {
    /// A section of the line, which takes one pipe.
    SectionId
}
define_id! {
    /// A pipe of the catalogue, or a pair of them side by side.
    PipeId
}

/// A node is where a section starts, and has that section's number. The two are one type, since
/// taking one for the other can do no harm.
pub type NodeId = SectionId;

/// A list that only one type of index can read. It has the other methods of a slice.
#[derive(Clone, Debug, PartialEq)]
pub struct IdVec<I, T> {
    items: Vec<T>,
    index: PhantomData<fn(I)>,
}

pub type PerSection<T> = IdVec<SectionId, T>;

impl<I: Id, T> IdVec<I, T> {
    pub fn new() -> Self {
        Vec::new().into()
    }

    pub fn filled(value: T, count: usize) -> Self
    where
        T: Clone,
    {
        vec![value; count].into()
    }

    /// Adds an item, and returns its index.
    pub fn push(&mut self, item: T) -> I {
        let id = self.next_id();
        self.items.push(item);
        id
    }

    /// The index that the next item will have.
    pub fn next_id(&self) -> I {
        I::new(self.items.len())
    }

    pub fn ids(&self) -> IdRange<I> {
        IdRange::new(I::new(0), self.next_id())
    }

    pub fn get(&self, id: I) -> Option<&T> {
        self.items.get(id.index())
    }

    /// Each item with its index.
    pub fn entries(&self) -> impl DoubleEndedIterator<Item = (I, &T)> + Clone {
        self.ids().zip(&self.items)
    }

    pub fn entries_mut(&mut self) -> impl Iterator<Item = (I, &mut T)> {
        self.ids().zip(&mut self.items)
    }

    /// Drops the items that are not kept, so that those after them get other indices.
    pub fn retain(&mut self, is_kept: impl FnMut(&T) -> bool) {
        self.items.retain(is_kept);
    }
}

impl<I: Id, T> Default for IdVec<I, T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<I, T> From<Vec<T>> for IdVec<I, T> {
    fn from(items: Vec<T>) -> Self {
        Self { items, index: PhantomData }
    }
}

impl<I, T> FromIterator<T> for IdVec<I, T> {
    fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<I, T> Extend<T> for IdVec<I, T> {
    fn extend<Items: IntoIterator<Item = T>>(&mut self, items: Items) {
        self.items.extend(items);
    }
}

impl<'a, I, T> IntoIterator for &'a IdVec<I, T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.items.iter()
    }
}

impl<'a, I, T> IntoIterator for &'a mut IdVec<I, T> {
    type Item = &'a mut T;
    type IntoIter = std::slice::IterMut<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.items.iter_mut()
    }
}

impl<I, T> Deref for IdVec<I, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<I, T> DerefMut for IdVec<I, T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

impl<I: Id, T> Index<I> for IdVec<I, T> {
    type Output = T;

    fn index(&self, id: I) -> &T {
        &self.items[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for IdVec<I, T> {
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.items[id.index()]
    }
}

impl<I: Id, T> Index<IdRange<I>> for IdVec<I, T> {
    type Output = [T];

    fn index(&self, range: IdRange<I>) -> &[T] {
        &self.items[range.start.index()..range.end.index()]
    }
}

impl<I: Id, T> IndexMut<IdRange<I>> for IdVec<I, T> {
    fn index_mut(&mut self, range: IdRange<I>) -> &mut [T] {
        &mut self.items[range.start.index()..range.end.index()]
    }
}

/// Consecutive indices, from `start` up to but not including `end`. Rust's own ranges can step
/// only through plain numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IdRange<I> {
    pub start: I,
    pub end: I,
}

impl<I: Id> IdRange<I> {
    pub fn new(start: I, end: I) -> Self {
        Self { start, end }
    }

    pub fn inclusive(first: I, last: I) -> Self {
        Self::new(first, I::new(last.index() + 1))
    }

    pub fn contains(&self, id: &I) -> bool {
        self.start <= *id && *id < self.end
    }

    /// The last index of a range that is not empty.
    pub fn last_id(&self) -> I {
        I::new(self.end.index() - 1)
    }
}

impl<I: Id> Iterator for IdRange<I> {
    type Item = I;

    fn next(&mut self) -> Option<I> {
        if self.start >= self.end {
            return None;
        }
        let id = self.start;
        self.start = I::new(id.index() + 1);
        Some(id)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let count = self.end.index().saturating_sub(self.start.index());
        (count, Some(count))
    }
}

impl<I: Id> DoubleEndedIterator for IdRange<I> {
    fn next_back(&mut self) -> Option<I> {
        if self.start >= self.end {
            return None;
        }
        self.end = self.last_id();
        Some(self.end)
    }
}

impl<I: Id> ExactSizeIterator for IdRange<I> {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_steps_both_ways_and_cuts_a_list() {
        let list: IdVec<PointId, char> = "abcde".chars().collect();
        let range = IdRange::inclusive(PointId::new(1), PointId::new(3));
        assert_eq!(list[range.clone()], ['b', 'c', 'd']);
        assert_eq!(range.clone().rev().map(|id| list[id]).collect::<String>(), "dcb");
        assert_eq!(range.len(), 3);
        assert_eq!(IdRange::new(PointId::new(4), PointId::new(2)).count(), 0);
    }
}
