//! Finding a witness against a function of the whole lag.

mod differences;
mod forms;
mod frames;
pub(super) mod frequency;
mod grids;
mod layout;
mod scout;
mod sections;

use std::cell::{Cell, OnceCell};

use crate::budget::Budget;
use crate::formula::{Field, Role};
use crate::proof::Checker;
use crate::proof::field::Counter;
use crate::search::refute::shapes::Size;
use frames::Frames;
use scout::Scout;

const FRAMES_WORK: u64 = 3_000_000;
const QUICK_WORK: u64 = 400_000;
const MEDIUM_WORK: u64 = 3_000_000;
const LARGE_WORK: u64 = 8_000_000;
const SECTIONS_WORK: u64 = 30_000_000;
const CHECK_WORK: u64 = 40_000_000;
const ILLUSTRATION_WORK: u64 = 20_000_000;

/// The search for a witness against one model. Whatever it returns, the checker has accepted.
pub(super) struct Refuter<'a> {
    model: &'a Field,
    role: Role,
    budget: &'a Budget,
    scout: OnceCell<Scout<'a>>,
    frames: OnceCell<Frames>,
    /// Whether [`Self::further`] has run.
    went_further: Cell<bool>,
}

impl<'a> Refuter<'a> {
    pub(super) fn new(model: &'a Field, role: Role, budget: &'a Budget) -> Self {
        Self {
            model,
            role,
            budget,
            scout: OnceCell::new(),
            frames: OnceCell::new(),
            went_further: Cell::new(false),
        }
    }

    fn scout(&self) -> &Scout<'a> {
        self.scout.get_or_init(|| Scout::new(self.model, self.role))
    }

    fn frames(&self) -> &Frames {
        self.frames.get_or_init(|| {
            self.budget
                .share(FRAMES_WORK, |budget| Frames::new(self.scout(), budget))
        })
    }

    fn accepted(&self, counter: Counter) -> Option<Counter> {
        let check = |budget: &Budget| Checker::new(budget).counter(self.model, self.role, &counter);
        self.budget.share(CHECK_WORK, check).ok().map(|_| counter)
    }

    /// The searches that cost about as much as a simple proof.
    pub(super) fn quickly(&self) -> Option<Counter> {
        self.by_frequency(false)
            .or_else(|| self.by_few_points())
            .or_else(|| self.by_asymmetry(QUICK_WORK))
    }

    /// The searches that cost far less than a long search for a proof. They run once.
    pub(super) fn further(&self) -> Option<Counter> {
        (!self.went_further.replace(true)).then_some(())?;
        self.by_grids(Size::Medium, MEDIUM_WORK)
            .or_else(|| self.by_contractions(MEDIUM_WORK))
            .or_else(|| self.by_differences(true, MEDIUM_WORK))
            .or_else(|| self.by_grids(Size::Large, LARGE_WORK))
    }

    /// All other searches.
    pub(super) fn thoroughly(&self) -> Option<Counter> {
        self.by_frequency(true)
            .or_else(|| self.further())
            .or_else(|| self.by_restrictions(SECTIONS_WORK))
            .or_else(|| self.by_contractions(SECTIONS_WORK / 2))
    }

    fn by_few_points(&self) -> Option<Counter> {
        self.by_one_point()
            .or_else(|| self.by_grids(Size::Small, QUICK_WORK))
            .or_else(|| self.by_differences(false, QUICK_WORK / 2))
    }

    /// A refutation with others beside it, the most persuasive first.
    pub(super) fn illustrated(self, first: Counter) -> Vec<Counter> {
        // The checker has yet to run, and a second witness must not cost it the first.
        let budget = self.budget.aside(ILLUSTRATION_WORK, 0.125);
        Refuter {
            frames: self.frames,
            ..Refuter::new(self.model, self.role, &budget)
        }
        .with_other_kinds(first)
    }

    fn with_other_kinds(&self, first: Counter) -> Vec<Counter> {
        let all = match first {
            Counter::Points { .. } => [Some(first), self.by_asymmetry(QUICK_WORK)],
            Counter::Asymmetry { .. } => [self.by_grids(Size::Medium, QUICK_WORK), Some(first)],
            // The frequency belongs to a covariance; only points speak of the variogram itself.
            Counter::Frequency { .. } if self.role == Role::Variogram => {
                let more = || self.by_grids(Size::Medium, MEDIUM_WORK);
                [self.by_few_points().or_else(more), Some(first)]
            }
            Counter::Frequency { .. } => [Some(first), self.by_few_points()],
            Counter::Section { .. } => [self.by_grids(Size::Large, LARGE_WORK), Some(first)],
        };
        all.into_iter().flatten().collect()
    }
}
