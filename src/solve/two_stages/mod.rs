//! Two stages of demand, which share their pipes and sites and have pump heads of their own.
//!
//! The recurrence holds one head, that of the peak stage. For a design x,
//!
//! ```text
//! true cost(x)   ≥   peak cost(x) + low-flow cost(x)   ≥   peak cost(x) + charges(x)
//! ```
//!
//! The first step holds because plant that serves both stages is counted at the peak's duty, though
//! it is bought for the greater of the two. The second is derived in [`balance`]. Its charges are a
//! sum over the sections, so the exact method can minimise the right side, and that minimum is a
//! true bound. Each design that it offers on the way gets its best heads at [`low_flow`], and is
//! priced in full by the evaluator. The table holds the limits at low flow too, so the exact method
//! offers only designs that can serve that stage.
//!
//! While a gap is left, a short line is searched by branch and bound. The designs are split by
//! their choice at the first section, then at the second, and so on, always in the part with the
//! lowest bound. Once every choice is made the two stages are apart, and each is solved exactly.

mod balance;
mod low_flow;

use super::exact::{self, Bounded, NO_GAP, Outcome, SMALL_LINE};

use super::table::{Adjustment, Choices, Table, UNADJUSTED};
use super::{Failure, Found, Request};
use crate::budget::{Budget, Task};

use crate::model::{Design, Device, DeviceKind, Line, PerSection, PipeId, Problem, SectionId};
use balance::{Balance, Chord};
use low_flow::{Ceilings, LowFlow, NoHeads};

/// The work for each section that may go on the first bound: in a search for the optimum, and in
/// one that is only for a comparison.
const WORK_A_SECTION: u64 = 500_000;
const WORK_A_SECTION_TO_COMPARE: u64 = 60_000;
/// The gap at which a comparison stops.
const COMPARISON_TOLERANCE: f64 = 2e-3;
/// The first bound is raised this many times, since each gives a better guide for the next.
const FIRST_RAISINGS: usize = 2;
/// The work that may go on branch and bound, and the most sections on which that can gain.
const WORK_TO_SPLIT: u64 = 4_000_000;
const MOST_SECTIONS_TO_SPLIT: usize = 3 * SMALL_LINE;
/// Building a table counts as this much work for each point and pipe.
const WORK_TO_TABULATE: usize = 8;
/// How many times a chord may be cut.
const MOST_CUTS: usize = 24;

/// Raising a bound can take as much work as pricing this many designs, so a part with no more
/// than these is only split.
const FEW_DESIGNS: usize = 16;

/// What is chosen for one section, apart from heads.
#[derive(Clone, Copy)]
struct Choice {
    pipe: PipeId,
    device: Option<DeviceKind>,
}

/// The choices for the first sections of the line.
type Decided = PerSection<Choice>;

/// The designs that start with some choices.
struct Part {
    decided: Decided,
    bound: f64,
    /// The design that set the bound. Its points of greatest lift get the rates next time.
    guide: Design,
}

/// The result of the search along one chord.
struct ChordBound {
    chord: Chord,
    bound: f64,
    design: Option<Design>,
}

struct Search<'a> {
    problem: &'a Problem,
    line: &'a Line,
    adjust: Adjustment<'a>,
    /// For each search of the exact method.
    request: Request<'a>,
    low_flow: &'a LowFlow,
    /// All that may be chosen for each section.
    choices: PerSection<Vec<Choice>>,
    best: Option<Found>,
}

/// `peak` is the optimum and the bound of the peak stage alone.
pub fn optimise(
    problem: &Problem,
    line: &Line,
    adjust: Adjustment,
    request: &Request,
    peak: Bounded,
) -> Result<Found, Failure> {
    let budget = request.with_grace(request.budget, Task::FirstDesign);
    let mut tolerance = request.tolerance;
    let mut work_a_section = WORK_A_SECTION;
    let mut work_to_split = WORK_TO_SPLIT;
    if !request.to_the_optimum {
        tolerance = tolerance.max(COMPARISON_TOLERANCE);
        work_a_section = WORK_A_SECTION_TO_COMPARE;
        work_to_split = 0;
    }
    let low_flow = &LowFlow::new(problem, line, request.to_the_optimum);
    let step = request.as_a_step(tolerance / 2.0, &budget);
    let mut search = Search::new(problem, line, adjust, step, low_flow);

    let _ = search.price(&peak.design);
    let mut whole = Part { decided: Decided::new(), bound: peak.bound, guide: peak.design };
    let raising = budget.for_work(work_a_section * line.section_count().max(SMALL_LINE) as u64);
    for _ in 0..FIRST_RAISINGS {
        search.raise_bound(&mut whole, tolerance, &raising);
    }

    // With no design yet, only the whole budget ends the search.
    let splitting =
        request.budget.for_work(if search.best.is_some() { work_to_split } else { u64::MAX });
    let is_thorough = request.to_the_optimum && line.section_count() <= SMALL_LINE;
    let goal = if is_thorough { NO_GAP } else { tolerance };
    search.request = Request { budget: &splitting, to_the_optimum: is_thorough, ..step };
    if is_thorough {
        search.raise_bound(&mut whole, goal, &splitting);
    }
    let bound = search.branch_and_bound(whole, goal, &splitting);
    match search.best {
        Some(found) => Ok(Found { bound: Some(bound.min(found.cost())), ..found }),
        None if bound.is_infinite() => Err(Failure::NotInBothStages),
        None => Err(Failure::Undecided),
    }
}

/// For a line on which the exact method can neither find a design for both stages nor prove that
/// there is none. With more of its choices made, it can. So they are tried in turn, section by
/// section, until one leads to a design or none is left.
pub fn by_trying_each_choice(
    problem: &Problem,
    line: &Line,
    adjust: Adjustment,
    request: &Request,
) -> Result<Found, Failure> {
    let low_flow = &LowFlow::new(problem, line, false);
    let step = request.as_a_step(COMPARISON_TOLERANCE, request.budget);
    let search = Search::new(problem, line, adjust, step, low_flow);
    let mut untried = vec![Decided::new()];
    let mut is_complete = true;
    while let Some(decided) = untried.pop() {
        match search.search_peak(&decided, UNADJUSTED, request.budget) {
            Outcome::Impossible => {}
            Outcome::Found(peak) => {
                // Its own bound holds only for the designs that start as it does.
                return optimise(problem, line, adjust, request, Bounded { bound: 0.0, ..peak });
            }
            Outcome::Undecided if request.budget.is_spent() => return Err(Failure::Undecided),
            Outcome::Undecided if decided.len() == line.section_count() => is_complete = false,
            Outcome::Undecided => {
                for &choice in &search.choices[decided.next_id()] {
                    let mut narrower = decided.clone();
                    narrower.push(choice);
                    untried.push(narrower);
                }
            }
        }
    }
    Err(if is_complete { Failure::NotInBothStages } else { Failure::Undecided })
}

/// The low-flow heads of the user's own design. If none keep it under its ceilings, it gets the
/// best that ignore them, and the evaluator then shows what they break.
pub fn heads_for_given(
    problem: &Problem,
    line: &Line,
    design: &Design,
    budget: &Budget,
) -> Option<PerSection<Option<Device>>> {
    let low_flow = LowFlow::new(problem, line, true);
    let heads = |ceilings| low_flow.heads(design, ceilings, UNADJUSTED, budget);
    Some(heads(Ceilings::Kept).or_else(|_| heads(Ceilings::Ignored)).ok()?.devices)
}

fn every_choice(choices: &Choices) -> Vec<Choice> {
    let mut all = Vec::new();
    for device in [None].into_iter().chain(DeviceKind::ALL.map(Some)) {
        if choices.allows(device) {
            all.extend(choices.pipes.iter().map(|option| Choice { pipe: option.pipe, device }));
        }
    }
    all
}

impl<'a> Search<'a> {
    fn new(
        problem: &'a Problem,
        line: &'a Line,
        adjust: Adjustment<'a>,
        request: Request<'a>,
        low_flow: &'a LowFlow,
    ) -> Self {
        let table = Table::adjusted(problem, line, adjust);
        let choices = table.sections.iter().map(every_choice).collect();
        Self { problem, line, adjust, request, low_flow, choices, best: None }
    }

    /// That of the best design so far.
    fn cost(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, Found::cost)
    }

    /// Prices a design in full, and keeps it if it is the best so far. Returns the least that the
    /// stage of low flow adds to it.
    fn price(&mut self, design: &Design) -> Result<f64, NoHeads> {
        let heads = self.low_flow.heads(
            design,
            Ceilings::Kept,
            self.request.at_low_flow,
            self.request.budget,
        )?;
        let design = Design { low_flow_devices: Some(heads.devices), ..design.clone() };
        let found = Found::new(self.problem, self.line, design, None);
        if found.evaluation.breaches.is_empty() && found.cost() < self.cost() {
            self.best = Some(found);
        }
        Ok(heads.added_cost)
    }

    /// The exact method on the peak stage, among the designs that start as `decided`.
    fn search_peak(&self, decided: &Decided, further: Adjustment, budget: &Budget) -> Outcome {
        let table = Table::adjusted(self.problem, self.line, &|section, choices| {
            (self.adjust)(section, choices);
            if let Some(choice) = decided.get(section) {
                choices.fix(choice.pipe, choice.device);
            }
            further(section, choices);
        });
        // If that spends the budget, the search stops at its first step.
        let _ = budget.spend(WORK_TO_TABULATE * self.line.points.len() * self.problem.pipes.len());
        exact::search(&table, &Request { budget, ..self.request })
    }

    /// Raises a part's bound by the balance of energy, until its gap is within the `goal` or it can
    /// gain no more.
    fn raise_bound(&mut self, part: &mut Part, goal: f64, budget: &Budget) {
        for balance in Balance::worth_trying(self.low_flow, &part.guide, &part.decided) {
            let mut searched: Vec<ChordBound> = Vec::new();
            let mut pending = balance.first_chords();
            for _ in 0..MOST_CUTS {
                if budget.is_spent() {
                    break;
                }
                for chord in pending {
                    let Some(found) = self.along_chord(&balance, chord, &part.decided, budget)
                    else {
                        return;
                    };
                    searched.push(found);
                }
                // The least of the chords' bounds holds, so that is the chord to cut next.
                searched.sort_by(|a, b| b.bound.total_cmp(&a.bound));
                let Some(ChordBound { chord, bound, design }) = searched.pop() else { return };
                let slack = goal * bound / 2.0;
                let cut =
                    design.as_ref().and_then(|design| balance.where_to_cut(design, chord, slack));
                if bound > part.bound {
                    part.bound = bound;
                    if let Some(design) = design {
                        part.guide = design;
                    }
                }
                if exact::gap(self.cost(), part.bound) <= goal || part.bound.is_infinite() {
                    return;
                }
                let Some(lift) = cut else { break };
                pending = chord.cut_at(lift).to_vec();
            }
        }
    }

    /// None if the budget runs out.
    fn along_chord(
        &mut self,
        balance: &Balance,
        chord: Chord,
        decided: &Decided,
        budget: &Budget,
    ) -> Option<ChordBound> {
        let charge =
            |section: SectionId, choices: &mut Choices| balance.charge(chord, section, choices);
        match self.search_peak(decided, &charge, budget) {
            Outcome::Found(Bounded { design, bound }) => {
                let _ = self.price(&design);
                let bound = bound + balance.constant(chord);
                Some(ChordBound { chord, bound, design: Some(design) })
            }
            Outcome::Impossible => Some(ChordBound { chord, bound: f64::INFINITY, design: None }),
            Outcome::Undecided => None,
        }
    }

    /// Splits the part with the lowest bound, again and again. Returns the bound on all designs.
    fn branch_and_bound(&mut self, whole: Part, goal: f64, budget: &Budget) -> f64 {
        let sections = self.line.section_count();
        let mut open = vec![whole];
        // The lowest bound among the parts that have every choice made.
        let mut closed = f64::INFINITY;
        while let Some(lowest) =
            (0..open.len()).min_by(|&a, &b| open[a].bound.total_cmp(&open[b].bound))
        {
            let has_gap = exact::gap(self.cost(), open[lowest].bound) > goal;
            let is_too_long = sections > MOST_SECTIONS_TO_SPLIT && self.best.is_some();
            if !has_gap || is_too_long || budget.spend(1).is_err() {
                break;
            }
            let part = open.swap_remove(lowest);
            if part.decided.len() == sections {
                closed = closed.min(part.bound);
                continue;
            }
            for choice in self.choices[part.decided.next_id()].clone() {
                let narrower = self.narrowed(&part, choice, goal, budget);
                if narrower.bound.is_finite() {
                    open.push(narrower);
                }
            }
        }
        open.iter().map(|part| part.bound).fold(closed, f64::min)
    }

    /// Whether no more than [`FEW_DESIGNS`] start as `decided`.
    fn leaves_few_designs(&self, decided: &Decided) -> bool {
        let mut designs = 1;
        for section in self.line.sections().skip(decided.len()) {
            designs *= self.choices[section].len();
            if designs > FEW_DESIGNS {
                return false;
            }
        }
        true
    }

    /// The designs of a part that make one more choice, with their own bound.
    fn narrowed(&mut self, part: &Part, choice: Choice, goal: f64, budget: &Budget) -> Part {
        let mut decided = part.decided.clone();
        decided.push(choice);
        let mut narrower = Part { decided, bound: part.bound, guide: part.guide.clone() };
        if narrower.decided.len() < self.line.section_count() {
            if !self.leaves_few_designs(&narrower.decided) {
                self.raise_bound(&mut narrower, goal, budget);
            }
            return narrower;
        }
        // With every choice made, the two stages are apart.
        match self.search_peak(&narrower.decided, UNADJUSTED, budget) {
            Outcome::Found(peak) => match self.price(&peak.design) {
                Ok(added) => narrower.bound = peak.bound + added,
                Err(NoHeads::Impossible) => narrower.bound = f64::INFINITY,
                Err(NoHeads::Undecided) => {}
            },
            Outcome::Impossible => narrower.bound = f64::INFINITY,
            Outcome::Undecided => {}
        }
        narrower
    }
}
