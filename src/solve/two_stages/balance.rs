//! What the stage of low flow costs at least, as charges on the choices of the peak stage.
//!
//! Take a design x, which is its pipes and sites. At low flow, its station j adds some head Hⱼ ≥ 0,
//! and that costs at least
//!
//! ```text
//! fⱼ + cⱼ·Hⱼ + gⱼ(Hⱼ)       a fixed part, a price for each metre, and a concave part
//! ```
//!
//! **The balance of energy.** Tanks and valves only waste head. So the stations upstream of any
//! point p must together add its *lift*, which is the head that p needs over the source plus all
//! that is lost on the way:
//!
//! ```text
//! Σ Hⱼ over the j upstream of p   ≥   Lₚ(x) = need(p) + Σ losses(x) on the way to p          (1)
//! ```
//!
//! **The linear part.** Give each point a rate λₚ ≥ 0, which is an annual cost for each metre of
//! its lift, such that the points which a site serves are together charged no more than a metre
//! costs there:
//!
//! ```text
//! Σ λₚ over the p downstream of j   ≤   cⱼ                                                   (2)
//! ```
//!
//! Multiplying (1) by λₚ, adding over the points, and using (2) gives
//!
//! ```text
//! Σ cⱼ·Hⱼ   ≥   Σ λₚ·Lₚ(x)                                                                   (3)
//! ```
//!
//! The right side is a constant plus a sum over the sections, so it can be added to the prices in
//! the table. Any rates that meet (2) give a true bound. They are given greedily, to the points of
//! greatest lift in a guiding design first.
//!
//! **The concave part.** Let p* be the point of greatest lift, and g the concave part of the site
//! with least flow on the way to it. A concave cost that starts at zero is cheapest in one piece:
//!
//! ```text
//! Σ gⱼ(Hⱼ)   ≥   g(Σ Hⱼ)   ≥   g(Lₚ*(x))                                                     (4)
//! ```
//!
//! Cut the lifts into ranges, and take the chord of g over each. Whichever range holds Lₚ*(x), its
//! chord is under g there. So one search is made for each chord, with that straight line in place
//! of g, and the least of their bounds holds.
//!
//! **Rates that overcharge.** Rates may also be set by the guide's own stations alone. They are
//! higher, and may break (2) at another site. A station there is then paid back the most by which
//! it can be overcharged, which is the excess rate times the greatest pump head.

use super::Decided;
use super::low_flow::LowFlow;
use crate::economics::{Economics, StationCost};
use crate::model::{Design, DeviceKind, IdRange, NodeId, PerSection, PointId, SectionId, Stage};
use crate::solve::table::Choices;

/// The first chords cover lifts up to this many times the greatest pump head. Past that, the
/// concave part is taken as level.
const CHORDED_STATIONS: f64 = 4.0;
/// A chord that is within this cost of the curve is never cut.
const LEAST_SLACK: f64 = 1e-9;

pub struct Balance<'a> {
    low_flow: &'a LowFlow,
    /// What the stage adds to a station at each node.
    stations: PerSection<StationCost>,
    rates: PerSection<Rates>,
    /// Σ λₚ·need(p).
    constant: f64,
    hardest: Option<Hardest>,
    /// For each section, the share of its length that lies on the way to the hardest point.
    on_the_way: PerSection<f64>,
}

/// The sum of the rates of the points downstream, as it bears on one section.
#[derive(Clone, Copy, Default, PartialEq)]
struct Rates {
    /// On what is lost along it. A point inside it bears on a share of that.
    on_pipe: f64,
    /// On the head at its node: the left side of (2).
    on_station: f64,
}

/// p* above.
#[derive(Clone, Copy)]
struct Hardest {
    section: SectionId,
    point: PointId,
    /// The site whose concave cost is g.
    cheapest_site: NodeId,
}

/// The point of a section with the greatest lift.
struct Lift {
    section: SectionId,
    point: PointId,
    lift: f64,
}

/// The lifts of the hardest point over which one chord stands in for g.
#[derive(Clone, Copy)]
pub struct Chord {
    pub from: f64,
    pub to: f64,
}

impl Chord {
    pub fn cut_at(self, lift: f64) -> [Self; 2] {
        [Self { to: lift, ..self }, Self { from: lift, ..self }]
    }
}

fn concave_part(station: &StationCost, head: f64) -> f64 {
    let concave = station.curved.iter().filter(|term| term.exponent < 1.0);
    concave.map(|term| term.at(head.max(0.0))).sum()
}

/// Each section's point of greatest lift in a design, with the greatest of all first.
fn greatest_lifts(low_flow: &LowFlow, design: &Design) -> Vec<Lift> {
    let line = &low_flow.line;
    let mut lost_by_end: PerSection<f64> = PerSection::new();
    let mut lifts = Vec::new();
    for section in line.sections() {
        let upstream = line.parents[section].map_or(0.0, |parent| lost_by_end[parent]);
        let before = upstream + low_flow.station_loss(design, section);
        let loss = low_flow.loss(section, design.pipes[section]);
        lost_by_end.push(before + loss);
        let at_points = line.span(section).skip(1).map(|point| {
            let lift = low_flow.need(point) + before + loss * line.share_along(section, point);
            Lift { section, point, lift }
        });
        lifts.extend(at_points.max_by(|a, b| a.lift.total_cmp(&b.lift)));
    }
    lifts.sort_by(|a, b| b.lift.total_cmp(&a.lift));
    lifts
}

impl<'a> Balance<'a> {
    /// The balances worth trying for designs like `guide` that start with the `decided` choices.
    /// One sets its rates by the guide's own stations, and the other by every site.
    pub fn worth_trying(low_flow: &'a LowFlow, guide: &Design, decided: &Decided) -> Vec<Self> {
        let LowFlow { problem, line, .. } = low_flow;
        let is_site = |node: NodeId| match decided.get(node) {
            Some(choice) => choice.device == Some(DeviceKind::Pump),
            None => problem.allows_pumping() && line.node(node).site.allows(Some(DeviceKind::Pump)),
        };
        let by_sites = Self::new(low_flow, guide, &is_site);
        let by_guide = Self::new(low_flow, guide, &|node| guide.has_pump_at(node));

        // The search needs costs that are not negative, even after paying back.
        let economics = Economics::new(problem);
        let can_pay_back = |node: NodeId| {
            economics.station(Stage::Peak, line.flows[node]).fixed + by_guide.paid_back(node) >= 0.0
        };
        let mut sites = line.sections().filter(|&node| is_site(node));
        if by_guide.rates != by_sites.rates && sites.all(can_pay_back) {
            vec![by_guide, by_sites]
        } else {
            vec![by_sites]
        }
    }

    /// Gives each point in turn the highest rate that (2) still allows at the sites.
    fn new(low_flow: &'a LowFlow, guide: &Design, is_site: &dyn Fn(NodeId) -> bool) -> Self {
        let line = &low_flow.line;
        let economics = Economics::new(&low_flow.problem);
        let count = line.section_count();
        let mut balance = Self {
            low_flow,
            stations: line.sections().map(|node| low_flow.station(&economics, node)).collect(),
            rates: PerSection::filled(Rates::default(), count),
            constant: 0.0,
            hardest: None,
            on_the_way: PerSection::filled(0.0, count),
        };
        // The sections whose points can be given no more.
        let mut is_full = PerSection::filled(false, count);
        for Lift { section, point, lift } in greatest_lifts(low_flow, guide) {
            if lift <= 0.0 {
                break;
            }
            if is_full[section] {
                continue;
            }
            let room =
                |node: NodeId| balance.stations[node].per_metre - balance.rates[node].on_station;
            let sites = || line.upstream(section).filter(|&node| is_site(node));
            let by_room = |a: &NodeId, b: &NodeId| room(*a).total_cmp(&room(*b)).then(a.cmp(b));
            let Some(tightest) = sites().min_by(by_room) else {
                for node in line.upstream(section) {
                    is_full[node] = true;
                }
                continue;
            };
            balance.add_rate(section, point, room(tightest).max(0.0));
            if balance.hardest.is_none() {
                let least_flow = sites().min_by(|&a, &b| line.flows[a].total_cmp(&line.flows[b]));
                balance.set_hardest(Hardest {
                    section,
                    point,
                    cheapest_site: least_flow.unwrap_or(tightest),
                });
            }
            is_full[tightest] = true;
            for node in IdRange::new(tightest, line.sections().end) {
                is_full[node] |= line.parents[node].is_some_and(|parent| is_full[parent]);
            }
        }
        balance
    }

    /// Each section on the way to a point, with the share of its length that is passed.
    fn way_to(
        &self,
        section: SectionId,
        point: PointId,
    ) -> impl Iterator<Item = (SectionId, f64)> + use<'a> {
        let line = &self.low_flow.line;
        let last_share = line.share_along(section, point);
        line.upstream(section)
            .map(move |passed| (passed, if passed == section { last_share } else { 1.0 }))
    }

    fn add_rate(&mut self, section: SectionId, point: PointId, rate: f64) {
        self.constant += rate * self.low_flow.need(point);
        for (passed, share) in self.way_to(section, point) {
            self.rates[passed].on_pipe += rate * share;
            self.rates[passed].on_station += rate;
        }
    }

    fn set_hardest(&mut self, hardest: Hardest) {
        self.hardest = Some(hardest);
        for (passed, share) in self.way_to(hardest.section, hardest.point) {
            self.on_the_way[passed] = share;
        }
    }

    /// g above.
    fn concave(&self, lift: f64) -> f64 {
        self.hardest
            .map_or(0.0, |hardest| concave_part(&self.stations[hardest.cheapest_site], lift))
    }

    /// The most by which the rates and g can overcharge a station at a node, as a negative cost.
    fn paid_back(&self, node: NodeId) -> f64 {
        let station = &self.stations[node];
        let most = self.low_flow.problem.limits.max_pump_head;
        let mut back = (station.per_metre - self.rates[node].on_station).min(0.0) * most;
        if self.on_the_way[node] > 0.0 {
            back += (concave_part(station, most) - self.concave(most)).min(0.0);
        }
        back
    }

    /// Chords that cover every lift which the hardest point can have.
    pub fn first_chords(&self) -> Vec<Chord> {
        let Some(hardest) = self.hardest.filter(|_| self.concave(1.0) > 0.0) else {
            return vec![Chord { from: 0.0, to: f64::INFINITY }];
        };
        let least = self.low_flow.need(hardest.point);
        let most = least.max(0.0) + CHORDED_STATIONS * self.low_flow.problem.limits.max_pump_head;
        let mut chords = Vec::new();
        if least < 0.0 {
            chords.push(Chord { from: least, to: 0.0 });
        }
        chords.push(Chord { from: least.max(0.0), to: most });
        chords.push(Chord { from: most, to: f64::INFINITY });
        chords
    }

    fn slope(&self, Chord { from, to }: Chord) -> f64 {
        if to.is_finite() { (self.concave(to) - self.concave(from)) / (to - from) } else { 0.0 }
    }

    /// Adds to a section's prices its part of (3), and of (4) along one chord.
    pub fn charge(&self, chord: Chord, section: SectionId, choices: &mut Choices) {
        let low_flow = self.low_flow;
        let slope = self.slope(chord);
        let rates = self.rates[section];
        let share = self.on_the_way[section];
        for option in &mut choices.pipes {
            option.cost += (rates.on_pipe + slope * share) * low_flow.loss(section, option.pipe);
        }
        if let Some(cost) = &mut choices.pump {
            let rate = rates.on_station + if share > 0.0 { slope } else { 0.0 };
            let for_its_loss = rate * low_flow.problem.station_loss(&low_flow.line, section);
            cost.fixed += self.stations[section].fixed + for_its_loss + self.paid_back(section);
        }
    }

    /// The part of (3) and (4) that does not depend on the design.
    pub fn constant(&self, chord: Chord) -> f64 {
        let need = self.hardest.map_or(0.0, |hardest| self.low_flow.need(hardest.point));
        self.constant + self.concave(chord.from) + self.slope(chord) * (need - chord.from)
    }

    /// The hardest point's lift in a design, if the chord lies under g there by more than `slack`.
    /// Cutting the chord at that lift raises its bound.
    pub fn where_to_cut(&self, design: &Design, chord: Chord, slack: f64) -> Option<f64> {
        let low_flow = self.low_flow;
        let hardest = self.hardest?;
        let lost = |node: NodeId| {
            low_flow.station_loss(design, node)
                + self.on_the_way[node] * low_flow.loss(node, design.pipes[node])
        };
        let on_the_way: f64 = low_flow.line.upstream(hardest.section).map(lost).sum();
        let lift = low_flow.need(hardest.point) + on_the_way;
        let under_by =
            self.concave(lift) - self.concave(chord.from) - self.slope(chord) * (lift - chord.from);
        let is_inside = chord.from < lift && lift < chord.to;
        (is_inside && under_by > slack.max(LEAST_SLACK)).then_some(lift)
    }
}
