//! The designs near a protected one that may be cheaper to protect, each as the rules that give it.

use super::Search;
use super::candidate::{Candidate, Part};
use super::rules::{Rules, SectionRules, SiteRule};
use super::trial::Trial;
use super::tuning::*;
use crate::model::{Device, DeviceKind, NodeId};
use crate::solve::Found;

#[derive(Clone, Copy, PartialEq)]
enum Sites {
    Kept,
    Free,
}

/// The moves from one design.
struct Moves<'a> {
    search: &'a Search<'a>,
    parent: &'a Candidate,
    all: Vec<Rules>,
}

impl Search<'_> {
    /// The likeliest come first. Those on the whole scheme are made from the first parent, and for as
    /// long as the best design is far from the steady optimum.
    pub fn moves_from(&self, parent: &Candidate, is_first: bool, is_far_off: bool) -> Vec<Rules> {
        let mut moves = Moves { search: self, parent, all: Vec::new() };
        let mut parts: Vec<&Part> = parent.parts.iter().collect();
        parts.sort_by(|a, b| b.trial().score().total_cmp(&a.trial().score()));
        parts.retain(|part| part.trial().score() > NEGLIGIBLE * parent.found.cost());
        parts.truncate(STRETCHES_A_PARENT);

        if !is_first {
            // Its sites may be all that was good in its rules.
            moves.add(|rules| {
                *rules = Rules::none(self.line);
                rules.keep_sites_of(&parent.found.design);
            });
            // Its floors may have been raised by more than it needs.
            moves.add(|rules| {
                rules.halve_rises();
                rules.keep_sites_of(&parent.found.design);
            });
        }
        for part in &parts {
            moves.seat_a_valve(part);
            moves.other_pipes(part);
            moves.higher_where_low(part);
            moves.even_out_the_lifts(part);
            moves.device_where_low(part);
        }
        if is_first || is_far_off {
            moves.on_the_whole_scheme();
        }
        for part in &parts {
            moves.shifted_devices(part);
        }
        moves.all
    }
}

impl Moves<'_> {
    fn add(&mut self, change: impl FnOnce(&mut Rules)) {
        let mut rules = self.parent.rules.clone();
        change(&mut rules);
        self.all.push(rules);
    }

    fn add_on_each_section(&mut self, part: &Part, change: impl Fn(NodeId, &mut SectionRules)) {
        self.add(|rules| {
            for &section in &part.stretch.sections {
                change(section, &mut rules.sections[section]);
            }
        });
    }

    /// A surge goes as a·V/g, so it is less in larger pipe and in softer pipe. But stiffer pipe is
    /// also stronger.
    fn other_pipes(&mut self, part: &Part) {
        let pipes = &self.search.problem.pipes;
        let pipe = |section: NodeId| &pipes[self.parent.found.design.pipes[section]];
        let own = || part.stretch.sections.iter().map(|&section| pipe(section));
        let narrowest = own().map(|pipe| pipe.size).fold(f64::MAX, f64::min);
        self.add_on_each_section(part, |section, rules| {
            rules.least_size = pipe(section).size.next_up()
        });
        if own().any(|pipe| pipe.size > narrowest) {
            self.add_on_each_section(part, |_, rules| {
                rules.least_size = rules.least_size.max(narrowest.next_up())
            });
        }

        let fastest = own().map(|pipe| pipe.wave_speed).fold(0.0, f64::max);
        let slowest = own().map(|pipe| pipe.wave_speed).fold(f64::MAX, f64::min);
        let on_sale = || pipes.iter().filter(|pipe| pipe.selectable).map(|pipe| pipe.wave_speed);
        if on_sale().any(|speed| speed * OTHER_MATERIAL <= fastest) {
            self.add_on_each_section(part, |_, rules| {
                (rules.slowest_wave, rules.fastest_wave) = (0.0, fastest / OTHER_MATERIAL);
            });
        }
        if on_sale().any(|speed| speed >= slowest * OTHER_MATERIAL) {
            self.add_on_each_section(part, |_, rules| {
                (rules.slowest_wave, rules.fastest_wave) =
                    (slowest * OTHER_MATERIAL, f64::INFINITY);
            });
        }
    }

    /// Feeds an envelope back as a floor: that of each simpler protection which falls too low, and
    /// that of the one taken as if it fell deeper, as it would behind a smaller vessel.
    fn higher_where_low(&mut self, part: &Part) {
        let taken = part.trial();
        let is_simpler = |other: &&Trial| {
            other.price < taken.price
                || other.protection.air_valves.len() < taken.protection.air_valves.len()
        };
        for other in part.others().filter(|other| other.falls_too_low()).filter(is_simpler) {
            self.raise(part, other, FIRST_ROOM, Sites::Kept);
        }
        for deeper in DEEPER_FALLS {
            self.raise(part, taken, deeper, Sites::Kept);
            self.raise(part, taken, 3.0 * deeper, Sites::Free);
        }
    }

    fn raise(&mut self, part: &Part, trial: &Trial, deeper: f64, sites: Sites) {
        let Found { design, evaluation, .. } = &self.parent.found;
        self.add(|rules| {
            match sites {
                Sites::Kept => rules.keep_sites_of(design),
                Sites::Free => rules.free_sites(),
            }
            for (&section, strain) in part.stretch.sections.iter().zip(&trial.strains) {
                let lack = OVERSHOOT * strain.lack + deeper;
                if lack > 0.0 {
                    rules.raise(evaluation, section, strain.stage, lack);
                }
            }
        });
    }

    /// The optimum may leave a summit too little pressure to keep an air valve shut.
    fn seat_a_valve(&mut self, part: &Part) {
        let Search { problem, line, .. } = self.search;
        let scheme = self.parent.found.scheme(problem, line);
        let at = part.stretch.probes[part.trial().lowest().lowest];
        let lack_in = |case| SEATING_PRESSURE - scheme.steady_pressure(case, at);
        let mut cases = part.stretch.cases(scheme);
        cases.retain(|&case| case.is_stage() && lack_in(case) > 0.0);
        if !cases.is_empty() && problem.costs.air_valve.is_some() {
            self.add(|rules| {
                for case in cases {
                    rules.raise(
                        scheme.evaluation,
                        at.section,
                        case.stage(),
                        lack_in(case) + FIRST_ROOM,
                    );
                }
            });
        }
    }

    /// Takes head from the highest of several stations in a row, and leaves it to the others.
    fn even_out_the_lifts(&mut self, part: &Part) {
        let Search { problem, line, .. } = self.search;
        let found = &self.parent.found;
        let heads =
            part.stretch.stations(found.scheme(problem, line)).map(|station| station.duty().head);
        let greatest = heads.fold(0.0, f64::max);
        if part.stretch.stations.len() < 2 {
            return;
        }
        for share in &LOWER_LIFTS[..2] {
            self.add(|rules| {
                rules.keep_sites_of(&found.design);
                rules.most_lift = share * greatest;
            });
        }
    }

    /// A free surface holds the pressure where it stands, and a station lifts the line past it.
    fn device_where_low(&mut self, part: &Part) {
        let Search { line, table, .. } = self.search;
        let section = part.stretch.probes[part.trial().lowest().lowest].section;
        let highest = part.stretch.sections[1..]
            .iter()
            .max_by(|&&a, &&b| line.node(a).elevation.total_cmp(&line.node(b).elevation));
        let mut nodes = vec![section];
        nodes.extend(line.children[section].first());
        nodes.extend(highest.filter(|node| !nodes.contains(node)));
        for node in nodes {
            let own = self.parent.found.design.kind_at(node);
            for kind in [Some(DeviceKind::Tank), Some(DeviceKind::Pump)] {
                let wanted = if own == kind { None } else { kind };
                if table.sections[node].allows(wanted) {
                    self.add(|rules| {
                        rules.free_sites();
                        rules.sections[node].site = SiteRule::Only(wanted);
                        rules.stations = None;
                    });
                }
            }
        }
    }

    /// These let the devices stand anywhere again.
    fn on_the_whole_scheme(&mut self) {
        let first = self.all.len();
        self.wide_moves();
        for rules in &mut self.all[first..] {
            rules.free_sites();
        }
    }

    /// A station more or fewer, more pressure, lower lifts, or stronger pipe.
    fn wide_moves(&mut self) {
        let Search { line, table, request, .. } = self.search;
        let design = &self.parent.found.design;
        let count = line.main().filter(|&node| design.has_pump_at(node)).count();
        if request.stations.is_none() {
            for count in [Some(count + 1), count.checked_sub(1)].into_iter().flatten() {
                self.add(|rules| rules.stations = Some(count));
            }
        }
        if design.devices[NodeId::FIRST].is_none() && table.sections[NodeId::FIRST].pump.is_some() {
            self.add(|rules| {
                rules.sections[NodeId::FIRST].site = SiteRule::Only(Some(DeviceKind::Pump))
            });
        }
        let heads = design.devices.iter().map(|device| match device {
            Some(Device::Pump { head }) => *head,
            _ => 0.0,
        });
        let greatest = heads.fold(0.0, f64::max);
        for (rank, higher) in HIGHER_LINES.into_iter().enumerate() {
            self.add(|rules| rules.extra_pressure += higher);
            if let Some(share) = LOWER_LIFTS.get(rank) {
                self.add(|rules| (rules.most_lift, rules.stations) = (share * greatest, None));
            }
            if let Some(share) = HEADROOMS.get(rank) {
                self.add(|rules| rules.rating_share *= share);
            }
        }
    }

    /// Moves each device of a stretch along its line, and the one at which the stretch ends.
    fn shifted_devices(&mut self, part: &Part) {
        let Search { line, table, .. } = self.search;
        let design = &self.parent.found.design;
        let mut nodes: Vec<NodeId> = part.stretch.chains.iter().map(|chain| chain.start).collect();
        nodes.extend(part.stretch.chains.iter().map(|chain| chain.end).filter(|&node| {
            line.sections().contains(&node)
                && !line.starts_branch(node)
                && !part.stretch.holds(node)
        }));
        nodes.retain(|&node| {
            matches!(design.kind_at(node), Some(DeviceKind::Pump | DeviceKind::Tank))
        });
        let lowest = part.stretch.probes[part.trial().lowest().lowest].section;
        nodes.sort_by_key(|node| node.index().abs_diff(lowest.index()));
        nodes.truncate(DEVICES_MOVED);
        for (rank, share) in SHIFTS.into_iter().enumerate() {
            for &node in &nodes {
                let branch = &line.branches[line.node(node).branch];
                let by = ((share * branch.len() as f64).round() as usize).max(rank + 1);
                let kind = design.kind_at(node);
                let others = [node.index().checked_sub(by), Some(node.index() + by)];
                for other in others.into_iter().flatten().map(NodeId::new) {
                    if branch.contains(&other)
                        && design.devices[other].is_none()
                        && table.sections[other].allows(kind)
                        && table.sections[node].may_pass
                    {
                        self.add(|rules| {
                            rules.keep_sites_of(design);
                            rules.sections[node].site = SiteRule::Only(None);
                            rules.sections[other].site = SiteRule::Only(kind);
                        });
                    }
                }
            }
        }
    }
}
