//! The profile divided into sections. They make a tree, of which a single line is the simplest.

use super::{IdRange, IdVec, NodeId, PerSection, Point, PointId, SectionId};

/// The main's number among the branches.
pub const MAIN: usize = 0;

/// Lengths that differ by less than this, in m, are the same but for rounding.
pub(super) const SAME_LENGTH: f64 = 1e-9;

/// Each section comes after the one that feeds it, and may hold points between its two ends.
#[derive(Clone, Debug, Default)]
pub struct Line {
    /// The profile's rows, and the points that cut its long reaches. A branch starts with its own
    /// copy of its junction.
    pub points: IdVec<PointId, Point>,
    /// The point at which each section starts, where something can be decided.
    pub nodes: PerSection<PointId>,
    /// The point at which each section ends.
    pub ends: PerSection<PointId>,
    /// The section that feeds each; none at the source.
    pub parents: PerSection<Option<SectionId>>,
    pub children: PerSection<Vec<SectionId>>,
    /// In the peak stage.
    pub flows: PerSection<f64>,
    /// The sections of the main, then of each branch.
    pub branches: Vec<IdRange<SectionId>>,
    /// Of the main, then of each branch.
    pub names: Vec<String>,
}

impl Line {
    /// Every section, each after the one that feeds it.
    pub fn sections(&self) -> IdRange<SectionId> {
        self.flows.ids()
    }

    pub fn section_count(&self) -> usize {
        self.flows.len()
    }

    /// The sections of the main.
    pub fn main(&self) -> IdRange<SectionId> {
        self.branches[MAIN].clone()
    }

    /// The first point of the main.
    pub fn source(&self) -> &Point {
        &self.points[PointId::FIRST]
    }

    /// The last point of the main.
    pub fn delivery(&self) -> &Point {
        self.end(self.main().last_id())
    }

    pub fn node(&self, node: NodeId) -> &Point {
        &self.points[self.nodes[node]]
    }

    pub fn end(&self, section: SectionId) -> &Point {
        &self.points[self.ends[section]]
    }

    /// A section's points, both ends included.
    pub fn span(&self, section: SectionId) -> IdRange<PointId> {
        IdRange::inclusive(self.nodes[section], self.ends[section])
    }

    /// The section that starts at a point or holds it; for the end of a branch, its last.
    pub fn section_at(&self, point: PointId) -> SectionId {
        SectionId::new(self.nodes.partition_point(|&start| start <= point) - 1)
    }

    pub fn section_length(&self, section: SectionId) -> f64 {
        self.end(section).chainage - self.node(section).chainage
    }

    /// How far along a section one of its points lies, from 0 at its node to 1 at its end.
    pub fn share_along(&self, section: SectionId, point: PointId) -> f64 {
        (self.points[point].chainage - self.node(section).chainage) / self.section_length(section)
    }

    /// The length of consecutive sections of one branch.
    pub fn length_of(&self, sections: &IdRange<SectionId>) -> f64 {
        self.end(sections.last_id()).chainage - self.node(sections.start).chainage
    }

    pub fn length(&self) -> f64 {
        self.branches.iter().map(|branch| self.length_of(branch)).sum()
    }

    /// The elevation of a section's highest point.
    pub fn summit(&self, section: SectionId) -> f64 {
        super::relief::extremes(&self.points[self.span(section)]).highest
    }

    /// The highest level that water at rest in a section reaches: its summit, or the delivery into
    /// which it opens.
    pub fn top(&self, section: SectionId) -> f64 {
        self.summit(section).max(self.end(section).delivery_head.unwrap_or(f64::MIN))
    }

    /// The sum of the loss coefficients on a section. Those of a branch's last row count on the
    /// section before it.
    pub fn fittings(&self, section: SectionId) -> f64 {
        let end = self.end(section);
        let at_the_outlet = if end.is_end { end.fittings } else { 0.0 };
        self.node(section).fittings + at_the_outlet
    }

    pub fn has_branches(&self) -> bool {
        self.branches.len() > 1
    }

    pub fn is_at_source(&self, node: NodeId) -> bool {
        self.parents[node].is_none()
    }

    pub fn starts_branch(&self, node: NodeId) -> bool {
        node == NodeId::FIRST || self.end(node - 1).is_end
    }

    /// Whether one section only goes on into another at this node, with no tee.
    pub fn is_plain_joint(&self, node: NodeId) -> bool {
        !self.starts_branch(node) && self.children[node - 1].len() == 1
    }

    /// A section and those that feed it, up to the source.
    pub fn upstream(&self, section: SectionId) -> impl Iterator<Item = SectionId> {
        std::iter::successors(Some(section), |&section| self.parents[section])
    }

    /// The points of the main or of a branch.
    pub fn points_of(&self, branch: usize) -> IdRange<PointId> {
        let sections = &self.branches[branch];
        IdRange::inclusive(self.nodes[sections.start], self.ends[sections.last_id()])
    }

    /// The same line with every flow times a factor.
    pub fn scaled(&self, factor: f64) -> Self {
        let mut line = self.clone();
        for flow in &mut line.flows {
            *flow *= factor;
        }
        for point in &mut line.points {
            point.offtake *= factor;
        }
        line
    }

    /// Whether `point` is within `length` downstream of `surface`, on the same branch.
    pub fn is_within(&self, surface: PointId, point: PointId, length: f64) -> bool {
        self.points[point].chainage - self.points[surface].chainage <= length + SAME_LENGTH
    }

    /// Whether the minimum pressure may be waived at `point`, for water that left a free surface at
    /// `surface`. Past the surface itself, a row's own minimum and a delivery's are never waived.
    pub fn in_outlet_zone(&self, surface: PointId, point: PointId, zone: f64) -> bool {
        let here = &self.points[point];
        let may_be_waived = here.min_pressure.is_none() && !here.is_end;
        point == surface || (may_be_waived && self.is_within(surface, point, zone))
    }
}
