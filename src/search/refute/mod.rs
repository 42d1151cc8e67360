//! Finding a witness that a model is invalid.

mod density;
mod frequency;
pub(super) mod gram;
mod points;
pub(super) mod shapes;
mod survey;

use std::cell::{Cell, OnceCell};

use rug::Rational;

use super::simple::roundings;
use crate::budget::Budget;
use crate::formula::local::Place;
use crate::formula::{Expr, Profile};
use crate::proof::{Checker, Refutation, damped};
use crate::spectrum::Sectorial;
use density::Density;
use frequency::{Reach, Scan};
use shapes::Size;
use survey::Survey;

const QUICK_SCAN_WORK: u64 = 6_000_000;
const SCAN_WORK: u64 = 25_000_000;
const POINTS_WORK: u64 = 8_000_000;
const ILLUSTRATION_WORK: u64 = 12_000_000;
const CHECK_WORK: u64 = 40_000_000;
/// The Gaussians that damp a model are 10 to these powers times as wide as the model.
const DAMPING_DECADES: [i32; 5] = [1, 0, 2, 4, 8];

/// The search for a witness against one model in one dimension. Nothing is computed until needed.
pub(super) struct Refuter<'a> {
    profile: &'a Profile,
    dim: u32,
    budget: &'a Budget,
    survey: OnceCell<Survey<'a>>,
    density: OnceCell<Density>,
    sectorial: OnceCell<Option<Sectorial>>,
    /// Whether the density has been scanned in vain as far as is quick.
    scanned: Cell<bool>,
}

/// A positive number to so many digits, or about.
pub(super) fn decimal(x: f64, digits: i32) -> Rational {
    let exact = Rational::from_f64(x).unwrap_or_default();
    roundings(&exact, digits + 1).last().unwrap_or_default()
}

impl<'a> Refuter<'a> {
    pub(super) fn new(profile: &'a Profile, dim: u32, budget: &'a Budget) -> Self {
        Self {
            profile,
            dim,
            budget,
            survey: OnceCell::new(),
            density: OnceCell::new(),
            sectorial: OnceCell::new(),
            scanned: Cell::new(false),
        }
    }

    fn survey(&self) -> &Survey<'a> {
        self.survey
            .get_or_init(|| Survey::new(self.profile, self.budget))
    }

    fn density(&self) -> &Density {
        self.density
            .get_or_init(|| Density::new(self.profile, self.dim))
    }

    fn sectorial(&self) -> Option<&Sectorial> {
        let find = || {
            self.budget.share(SCAN_WORK, |budget| {
                Sectorial::new(self.profile, self.dim, budget)
            })
        };
        self.sectorial.get_or_init(find).as_ref()
    }

    fn accepted(&self, refutation: Refutation) -> Option<Refutation> {
        let checked = self.budget.share(CHECK_WORK, |budget| {
            Checker::new(budget).invalid(self.profile, self.dim, &refutation)
        });
        checked.ok().map(|_| refutation)
    }

    /// A good frequency to show, given one at which the density is negative.
    pub(super) fn near(&self, negative: &Rational) -> Option<Refutation> {
        let omega = self.budget.share(SCAN_WORK, |budget| {
            self.density().best_near(negative, budget)
        });
        self.profile.defined.then(|| Refutation::Frequency {
            omega: omega.into(),
        })
    }

    /// The searches that cost about as much as a simple proof.
    pub(super) fn quickly(&self) -> Option<Refutation> {
        self.by_points(Size::Small)
            .or_else(|| self.by_frequency(Reach::Bulk))
            .or_else(|| {
                self.density()
                    .has_gaps()
                    .then(|| self.by_points(Size::Large))?
            })
    }

    /// All other searches, once [`Self::quickly`] has shown whether there is a density.
    pub(super) fn thoroughly(&self) -> Option<Refutation> {
        let in_the_tail = || self.by_frequency(Reach::Far).or_else(|| self.by_ends());
        match self.density().has_gaps() {
            true => self
                .by_damping()
                .or_else(in_the_tail)
                .or_else(|| self.by_subspace()),
            false => in_the_tail()
                .or_else(|| self.by_points(Size::Large))
                .or_else(|| self.by_damping()),
        }
    }

    /// A refutation, with a frequency before it or points after it if these are found quickly.
    pub(super) fn illustrated(self, first: Refutation) -> Vec<Refutation> {
        // The checker has yet to run, and a second witness must not cost it the first.
        let budget = self.budget.aside(ILLUSTRATION_WORK, 0.125);
        let fresh = Refuter::new(self.profile, self.dim, &budget);
        Refuter {
            density: self.density,
            scanned: self.scanned,
            ..fresh
        }
        .with_other_kind(first)
    }

    fn with_other_kind(&self, first: Refutation) -> Vec<Refutation> {
        let both = match first {
            Refutation::Points { .. } if !self.scanned.get() => {
                [self.by_frequency(Reach::Bulk), Some(first)]
            }
            Refutation::Frequency { .. } => {
                let points = self
                    .by_points(Size::Small)
                    .or_else(|| self.by_points(Size::Medium));
                [Some(first), points]
            }
            _ => [Some(first), None],
        };
        both.into_iter().flatten().collect()
    }

    fn by_points(&self, size: Size) -> Option<Refutation> {
        self.budget.share(POINTS_WORK, |budget| {
            points::search(self.survey(), self.dim, size, budget)
        })
    }

    /// A short frequency at which a density, of this model or a related one, is negative.
    fn scan(&self, density: &Density, reach: Reach, work: u64) -> Option<Expr> {
        let survey = self.survey();
        let negative = self.budget.share(work, |budget| {
            Scan {
                density,
                survey,
                budget,
            }
            .run(reach)
        })?;
        Some(
            self.budget
                .share(work, |budget| density.best_near(&negative, budget))
                .into(),
        )
    }

    fn by_frequency(&self, reach: Reach) -> Option<Refutation> {
        self.scanned.set(true);
        let work = if reach == Reach::Bulk {
            QUICK_SCAN_WORK
        } else {
            SCAN_WORK
        };
        let omega = self
            .profile
            .defined
            .then(|| self.scan(self.density(), reach, work))??;
        Some(Refutation::Frequency { omega })
    }

    /// The proved signs at the two ends of the spectrum, which may lie beyond any scan.
    fn by_ends(&self) -> Option<Refutation> {
        let model = self.sectorial()?;
        let tail = model.tail().filter(|end| end.sign.is_lt());
        let head = || {
            self.budget
                .share(SCAN_WORK, |budget| model.head(budget))
                .filter(|end| end.sign.is_lt())
        };
        self.accepted(self.near(&(Rational::from(1) << tail.or_else(head)?.octave))?)
    }

    /// Where a model has a density, damping only blurs it.
    fn by_damping(&self) -> Option<Refutation> {
        let last = self.profile.pieces.last()?;
        let fades = last
            .limit(&Place::Infinity)
            .is_some_and(|limit| limit.is_zero());
        if fades && !self.density().has_gaps() {
            return None;
        }
        DAMPING_DECADES.into_iter().find_map(|decades| {
            self.budget.spend(1)?;
            let width = self.survey().scale.log10().round() as i32 + decades;
            let epsilon = Expr::int(10).pow(i64::from(-2 * width));
            let density = Density::new(&damped(self.profile, &epsilon)?, self.dim);
            let omega = self.scan(&density, Reach::Bulk, SCAN_WORK)?;
            self.accepted(Refutation::Damped { epsilon, omega })
        })
    }

    /// Odd dimensions have closed forms most often, and low ones the cheapest quadrature.
    fn by_subspace(&self) -> Option<Refutation> {
        let mut lower = vec![1, 3, 9, self.dim - 1];
        lower.retain(|lower| (1..self.dim).contains(lower));
        lower.dedup();
        lower.into_iter().find_map(|dim| {
            self.budget.spend(1)?;
            let omega = self.scan(
                &Density::new(self.profile, dim),
                Reach::Bulk,
                QUICK_SCAN_WORK,
            )?;
            self.accepted(Refutation::Subspace { dim, omega })
        })
    }

    /// The frequencies up to which, and from which on, quadrature proves the density positive.
    pub(super) fn positive_ends(&self) -> [Option<Rational>; 2] {
        let Some(model) = self.budget.spend(1).and_then(|()| self.sectorial()) else {
            return [None, None];
        };
        [model.head(self.budget), model.tail()].map(|end| {
            end.filter(|end| end.sign.is_gt())
                .map(|end| Rational::from(1) << end.octave)
        })
    }

    /// At how many frequencies the density was proved positive, and the outermost of them.
    pub(super) fn positive_samples(&self) -> Option<(usize, [Rational; 2])> {
        self.density.get()?.positive_samples()
    }
}
