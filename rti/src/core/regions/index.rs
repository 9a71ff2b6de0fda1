//! Where a region lies, and an index that finds the regions which may overlap it.

use crate::core::{DimensionHandle, Range, RegionHandle};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};
use std::collections::BTreeMap;

/// How many of a region's dimensions the index uses. Any others are compared one by one.
const AXES: usize = 4;
/// Coordinates are clamped to this, so that no volume in a tree overflows.
const FAR: f64 = 1e30;

/// A range for each of some dimensions, sorted by dimension.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::core) struct Extent(Vec<Range>);

impl Extent {
    pub fn new(mut ranges: Vec<Range>) -> Self {
        ranges.sort_by_key(|range| range.dimension);
        Self(ranges)
    }

    pub fn dimensions(&self) -> impl Iterator<Item = DimensionHandle> {
        self.0.iter().map(|range| range.dimension)
    }

    pub fn range(&self, dimension: DimensionHandle) -> Option<&Range> {
        self.0.get(self.0.binary_search_by_key(&dimension, |range| range.dimension).ok()?)
    }

    /// The same dimensions, with another's ranges where it has them.
    pub fn modified(&self, changes: &Self) -> Self {
        Self(self.0.iter().map(|own| *changes.range(own.dimension).unwrap_or(own)).collect())
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        let mut common =
            self.0.iter().filter_map(|a| Some((a, other.range(a.dimension)?))).peekable();
        common.peek().is_some()
            && common.all(|(a, b)| a.lower == b.lower || (a.lower < b.upper && b.lower < a.upper))
    }

    /// Its box on the axes of a tree. Unused axes have a length, so that volumes still compare.
    fn corners(&self, axes: &[DimensionHandle]) -> AABB<[f64; AXES]> {
        let (mut lower, mut upper) = ([0.0; AXES], [1.0; AXES]);
        for (axis, &dimension) in axes.iter().enumerate().take(AXES) {
            let (from, to) =
                self.range(dimension).map_or((-FAR, FAR), |range| (range.lower, range.upper));
            (lower[axis], upper[axis]) = (from.clamp(-FAR, FAR), to.clamp(-FAR, FAR));
        }
        AABB::from_corners(lower, upper)
    }
}

type Entry = GeomWithData<Rectangle<[f64; AXES]>, RegionHandle>;

/// An R-tree for each set of dimensions in use.
#[derive(Debug, Default)]
pub(super) struct Index(BTreeMap<Vec<DimensionHandle>, RTree<Entry>>);

impl Index {
    pub fn insert(&mut self, region: RegionHandle, extent: &Extent) {
        let (axes, entry) = Self::entry(region, extent);
        self.0.entry(axes).or_default().insert(entry);
    }

    pub fn remove(&mut self, region: RegionHandle, extent: &Extent) {
        let (axes, entry) = Self::entry(region, extent);
        let tree = self.0.entry(axes.clone()).or_default();
        tree.remove(&entry);
        if tree.size() == 0 {
            self.0.remove(&axes);
        }
    }

    /// Every region that overlaps an extent, and perhaps some more, in no fixed order.
    pub fn candidates(&self, extent: &Extent) -> impl Iterator<Item = RegionHandle> {
        let trees =
            self.0.iter().filter(|(axes, _)| axes.iter().any(|&axis| extent.range(axis).is_some()));
        trees
            .flat_map(|(axes, tree)| tree.locate_in_envelope_intersecting(&extent.corners(axes)))
            .map(|entry| entry.data)
    }

    fn entry(region: RegionHandle, extent: &Extent) -> (Vec<DimensionHandle>, Entry) {
        let axes: Vec<_> = extent.dimensions().collect();
        let entry = Entry::new(Rectangle::from_aabb(extent.corners(&axes)), region);
        (axes, entry)
    }
}
