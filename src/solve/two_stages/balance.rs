//! What the lesser stage costs at least, as charges on the choices of the greater.
//!
//! The pumps upstream of any point must add its *lift*: the head that it needs over the source, and all that is lost
//! on the way. Each metre of that is charged at a rate, and the rates of the points that a site serves add up to no
//! more than a metre costs there. The concave costs of several pumps are at least those of one with their whole head.

use super::Lesser;
use crate::economics::{Economics, StationCost};
use crate::hydraulics::velocity_head;
use crate::model::{Design, DeviceKind, Site};
use crate::solve::table::Stage;

pub struct Balance<'a> {
    lesser: &'a Lesser,
    /// What the stage adds to a station at each node.
    stations: Vec<StationCost>,
    /// For each section, the rate on what is lost along it, and the rate on what its station adds.
    rates: Vec<(f64, f64)>,
    /// What the rates charge for the heads that the points need.
    constant: f64,
    /// The hardest point with its section, and the node whose concave costs are charged on its lift.
    hardest: Option<(usize, usize, usize)>,
    /// For each section, the share of its length that lies on the way to that point.
    on_the_way: Vec<f64>,
}

fn concave(station: &StationCost, head: f64) -> f64 {
    station
        .curved
        .iter()
        .filter(|term| term.exponent < 1.0)
        .map(|term| term.at(head.max(0.0)))
        .sum()
}

impl Lesser {
    fn loss(&self, section: usize, pipe: usize) -> f64 {
        let carrying = self.problem.carrying(&self.problem.pipes[pipe], self.line.flows[section]);
        carrying.gradient
            * (1.0 + self.problem.friction.minor_losses)
            * self.line.section_length(section)
            + self.line.fittings(section) * velocity_head(carrying.velocity)
    }

    /// The head that a point needs over the source, whatever outlet zone it may lie in.
    fn need(&self, point: usize) -> f64 {
        let (problem, here) = (&self.problem, &self.line.points[point]);
        let floor = problem.floor_at(here);
        let may_be_waived =
            problem.protection.outlet_zone > 0.0 && !here.is_end && here.min_pressure.is_none();
        (if may_be_waived { floor.min(here.elevation) } else { floor }) - problem.source_head
    }

    fn share(&self, section: usize, point: usize) -> f64 {
        (self.line.points[point].chainage - self.line.node(section).chainage)
            / self.line.section_length(section)
    }

    /// Each section's point of greatest lift in a design, with that lift.
    fn lifts(&self, design: &Design) -> Vec<(usize, usize, f64)> {
        let mut lost = Vec::with_capacity(self.line.sections());
        let hardest = |section: usize| {
            let before = self.line.parents[section].map_or(0.0, |parent| lost[parent])
                + self.in_station(design, section);
            let loss = self.loss(section, design.pipes[section]);
            lost.push(before + loss);
            let lift = |point: usize| {
                (section, point, self.need(point) + before + loss * self.share(section, point))
            };
            self.line.span(section).skip(1).map(lift).max_by(|a, b| a.2.total_cmp(&b.2))
        };
        (0..self.line.sections()).filter_map(hardest).collect()
    }

    fn in_station(&self, design: &Design, node: usize) -> f64 {
        if design.kind_at(node) == Some(DeviceKind::Pump) {
            self.problem.station_loss(&self.line, node)
        } else {
            0.0
        }
    }
}

impl<'a> Balance<'a> {
    /// The balances worth trying for designs like `guide` that have this `start`. One sets its rates by every site. The
    /// other sets them by the guide's own stations, and pays back at cheaper sites what it may overcharge.
    pub fn of(
        lesser: &'a Lesser,
        guide: &Design,
        start: &[(usize, Option<DeviceKind>)],
    ) -> Vec<Self> {
        let (problem, line) = (&lesser.problem, &lesser.line);
        let is_site = |node: usize| match start.get(node) {
            Some(choice) => choice.1 == Some(DeviceKind::Pump),
            None => {
                problem.allows_pumping()
                    && matches!(line.node(node).site, Site::Free | Site::StationRequired)
            }
        };
        let by_sites = Self::new(lesser, guide, &is_site);
        let by_guide =
            Self::new(lesser, guide, &|node| guide.kind_at(node) == Some(DeviceKind::Pump));
        let economics = Economics::new(problem);
        let can_pay = |node: usize| {
            economics.station(line.flows[node]).fixed + by_guide.paid_back(node) >= 0.0
        };
        let is_other = by_guide.rates != by_sites.rates
            && (0..line.sections()).filter(|&node| is_site(node)).all(can_pay);
        is_other.then_some(by_guide).into_iter().chain([by_sites]).collect()
    }

    fn new(lesser: &'a Lesser, guide: &Design, is_site: &dyn Fn(usize) -> bool) -> Self {
        let (line, economics) = (&lesser.line, Economics::new(&lesser.problem));
        let stations: Vec<StationCost> =
            line.flows.iter().map(|&flow| economics.lesser_station(&lesser.stage, flow)).collect();
        let (rates, on_the_way) = (vec![(0.0, 0.0); line.sections()], vec![0.0; line.sections()]);
        let mut balance =
            Self { lesser, stations, rates, constant: 0.0, hardest: None, on_the_way };
        let mut lifts = lesser.lifts(guide);
        lifts.sort_by(|a, b| b.2.total_cmp(&a.2));
        let mut is_spent = vec![false; line.sections()];
        for (section, point, _) in lifts.into_iter().take_while(|lift| lift.2 > 0.0) {
            if is_spent[section] {
                continue;
            }
            let room = |node: usize| balance.stations[node].per_metre - balance.rates[node].1;
            let sites = || line.upstream(section).filter(|&node| is_site(node));
            let Some(tightest) =
                sites().min_by(|&a, &b| room(a).total_cmp(&room(b)).then(a.cmp(&b)))
            else {
                line.upstream(section).for_each(|node| is_spent[node] = true);
                continue;
            };
            let (rate, is_first) = (room(tightest).max(0.0), balance.hardest.is_none());
            if is_first {
                let least_flow = sites().min_by(|&a, &b| line.flows[a].total_cmp(&line.flows[b]));
                balance.hardest = least_flow.map(|node| (section, point, node));
            }
            balance.constant += rate * lesser.need(point);
            for node in line.upstream(section) {
                let share = if node == section { lesser.share(section, point) } else { 1.0 };
                balance.rates[node] =
                    (balance.rates[node].0 + rate * share, balance.rates[node].1 + rate);
                balance.on_the_way[node] += if is_first { share } else { 0.0 };
            }
            for node in tightest..line.sections() {
                is_spent[node] |=
                    node == tightest || line.parents[node].is_some_and(|parent| is_spent[parent]);
            }
        }
        balance
    }

    fn concave(&self, lift: f64) -> f64 {
        self.hardest.map_or(0.0, |(_, _, node)| concave(&self.stations[node], lift))
    }

    /// The most by which the rates can overcharge a station at a node, as a negative cost.
    fn paid_back(&self, node: usize) -> f64 {
        let (station, most) = (&self.stations[node], self.lesser.problem.limits.max_pump_head);
        let curved = if self.on_the_way[node] > 0.0 {
            concave(station, most) - self.concave(most)
        } else {
            0.0
        };
        (station.per_metre - self.rates[node].1).min(0.0) * most + curved.min(0.0)
    }

    /// Spans of the hardest point's lift that cover all it can be.
    pub fn first_spans(&self) -> Vec<(f64, f64)> {
        let Some((_, point, _)) = self.hardest.filter(|_| self.concave(1.0) > 0.0) else {
            return vec![(0.0, f64::INFINITY)];
        };
        let least = self.lesser.need(point);
        let most = least.max(0.0) + 4.0 * self.lesser.problem.limits.max_pump_head;
        [
            (least < 0.0).then_some((least, 0.0)),
            Some((least.max(0.0), most)),
            Some((most, f64::INFINITY)),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    fn slope(&self, from: f64, to: f64) -> f64 {
        if to.is_finite() { (self.concave(to) - self.concave(from)) / (to - from) } else { 0.0 }
    }

    /// The charges, with the concave costs taken along their chord over a span, and the constant to add to the total.
    pub fn charge(
        &self,
        from: f64,
        to: f64,
    ) -> (impl Fn(usize, &mut Stage) + Sync + use<'_, 'a>, f64) {
        let (slope, lesser) = (self.slope(from, to), self.lesser);
        let charge = move |section: usize, stage: &mut Stage| {
            let ((on_pipe, on_station), share) = (self.rates[section], self.on_the_way[section]);
            stage.lays.iter_mut().for_each(|lay| {
                lay.cost += (on_pipe + slope * share) * lesser.loss(section, lay.pipe)
            });
            if let Some(cost) = &mut stage.pump {
                let lost = (on_station + slope * share.ceil())
                    * lesser.problem.station_loss(&lesser.line, section);
                cost.fixed += self.stations[section].fixed + lost + self.paid_back(section);
            }
        };
        let need = self.hardest.map_or(0.0, |(_, point, _)| lesser.need(point));
        (charge, self.constant + self.concave(from) + slope * (need - from))
    }

    /// Where to cut a span whose chord lies under a design's concave costs by more than `slack`.
    pub fn cut(&self, design: &Design, from: f64, to: f64, slack: f64) -> Option<f64> {
        let (lesser, (section, point, _)) = (self.lesser, self.hardest?);
        let lost = |node: usize| {
            lesser.in_station(design, node)
                + self.on_the_way[node] * lesser.loss(node, design.pipes[node])
        };
        let lift = lesser.need(point) + lesser.line.upstream(section).map(lost).sum::<f64>();
        let error = self.concave(lift) - self.concave(from) - self.slope(from, to) * (lift - from);
        (error > slack.max(1e-9) && lift > from && lift < to).then_some(lift)
    }
}
