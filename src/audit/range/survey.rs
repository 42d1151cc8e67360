//! Verdicts at single values of a parameter, which close in on each change of verdict.

use std::collections::BTreeMap;
use std::ops::Bound::{Excluded, Unbounded};

use rug::Rational;

use super::{Stretch, cover, values};
use crate::budget::Budget;
use crate::check::{check_within, verdict_within};
use crate::formula::Expr;
use crate::proof::{Argument, Dim, Line, Proved};
use crate::{Error, Verdict};

/// The first values cut the interval into this many parts.
const PARTS: u32 = 8;
/// A change of verdict is located to this many bits.
const BITS: u32 = 33;
/// What a value costs besides its search, so that their number is bounded too.
const LEAST_WORK: u64 = 1_000_000;
/// What checking a neighbour's witness may cost.
const BORROWED_WORK: u64 = 4_000_000;
/// A value with a denominator up to this may be an exact boundary, which one proof can reach.
const SHORT: u32 = 1_000;
/// Past this many values without a verdict, their edges are located no further.
const MOST_UNDECIDED: usize = 8;

pub(super) enum Sample {
    Decided(Proved, Box<Argument>),
    Undecided,
    Undefined(Error),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Valid,
    Invalid,
    Undecided,
    Undefined,
}

impl Sample {
    pub(super) fn proved(&self) -> Option<&Proved> {
        match self {
            Sample::Decided(proved, _) => Some(proved),
            _ => None,
        }
    }

    pub(super) fn argument(&self) -> Option<&Argument> {
        match self {
            Sample::Decided(_, argument) => Some(argument),
            _ => None,
        }
    }

    pub(super) fn kind(&self) -> Kind {
        match self {
            Sample::Decided(proved, _) if proved.is_valid() => Kind::Valid,
            Sample::Decided(..) => Kind::Invalid,
            Sample::Undecided => Kind::Undecided,
            Sample::Undefined(_) => Kind::Undefined,
        }
    }
}

pub(super) struct Survey<'a> {
    pub(super) line: &'a Line<'a>,
    pub(super) ends: &'a [Rational; 2],
    pub(super) samples: BTreeMap<Rational, Sample>,
    /// The open intervals that are proved.
    pub(super) cells: Vec<Proved>,
    /// Any witness serves an affine model; others may need points.
    is_affine: bool,
    /// For each value, how often the next one tried beside it had another verdict.
    stays: BTreeMap<Rational, u32>,
}

impl<'a> Survey<'a> {
    pub(super) fn new(
        line: &'a Line<'a>,
        ends: &'a [Rational; 2],
        budget: &Budget,
    ) -> Result<Self, Error> {
        let mut survey = Self {
            line,
            ends,
            samples: BTreeMap::new(),
            cells: Vec::new(),
            is_affine: line.affine(&ends[0], &ends[1]).is_ok(),
            stays: BTreeMap::new(),
        };
        let width = Rational::from(&ends[1] - &ends[0]);
        let share = |thirds: u32| width.clone() * thirds / (3 * PARTS) + &ends[0];
        let grid = (1..PARTS).map(|k| values::shortest(&share(3 * k - 1), &share(3 * k + 1)));
        let shortest = values::shortest(&ends[0], &ends[1]);
        for value in ends.iter().cloned().chain([shortest]).chain(grid) {
            budget.share(budget.left() / 4, |budget| survey.sample(&value, budget));
        }
        if survey.count(Kind::Undefined) == survey.samples.len()
            && let Some((_, Sample::Undefined(error))) = survey.samples.pop_last()
        {
            return Err(error);
        }
        survey.locate(budget);
        Ok(survey)
    }

    /// Decides one more value, unless the budget ends first.
    pub(super) fn refine(&mut self, value: &Rational, budget: &Budget) -> Option<Kind> {
        let is_new = !self.samples.contains_key(value);
        let kind = self.sample(value, budget);
        if is_new && kind == Kind::Undecided && budget.spend(0).is_none() {
            self.samples.remove(value);
            return None;
        }
        Some(kind)
    }

    pub(super) fn is_covered(&self, [from, to]: [&Rational; 2]) -> bool {
        self.cells
            .iter()
            .any(|cell| cell.ends()[0] <= *from && *to <= cell.ends()[1])
    }

    fn sample(&mut self, value: &Rational, budget: &Budget) -> Kind {
        let check = if self.is_affine {
            verdict_within
        } else {
            check_within
        };
        if let Some(known) = self.samples.get(value) {
            return known.kind();
        }
        let decide = || {
            budget.spend(LEAST_WORK);
            let borrowed = self.by_neighbours(value, budget).map(Ok);
            let searched = || check(&self.line.at(value), self.line.dim(), budget);
            let verdict = match borrowed.unwrap_or_else(searched) {
                Ok(verdict) => verdict,
                Err(error) => return Sample::Undefined(error),
            };
            let decided = verdict.proof().and_then(|proof| {
                Some(Sample::Decided(
                    self.line.point(value, proof).ok()?,
                    proof.argument().clone().into(),
                ))
            });
            decided.unwrap_or(Sample::Undecided)
        };
        let sample = decide();
        self.samples.entry(value.clone()).or_insert(sample).kind()
    }

    /// A refutation of a field by the witness of the next value on either side, which is far
    /// cheaper to check than to find.
    fn by_neighbours(&self, value: &Rational, budget: &Budget) -> Option<Verdict> {
        let before = self.samples.range(..value).next_back();
        let sides = before.into_iter().chain(self.samples.range(value..).next());
        let mut witnesses = sides
            .filter(|(_, own)| !self.line.is_isotropic() && own.kind() == Kind::Invalid)
            .filter_map(|(_, own)| own.argument());
        let (model, dim) = (self.line.at(value), Dim::Of(self.line.dim()));
        witnesses.find_map(|witness| {
            let check =
                |budget: &Budget| Verdict::from_argument(&model, dim, witness.clone(), budget);
            budget.share(BORROWED_WORK, check).ok()
        })
    }

    fn count(&self, kind: Kind) -> usize {
        self.samples
            .values()
            .filter(|sample| sample.kind() == kind)
            .count()
    }

    /// Each pair of neighbouring values, with their kinds.
    pub(super) fn gaps(&self) -> impl Iterator<Item = ([&Rational; 2], [Kind; 2])> {
        let pairs = self.samples.iter().zip(self.samples.iter().skip(1));
        pairs.map(|(a, b)| ([a.0, b.0], [a.1.kind(), b.1.kind()]))
    }

    /// The width of an interval, in units of the accuracy that is sought there.
    pub(super) fn coarseness(&self, [from, to]: [&Rational; 2]) -> Rational {
        let whole = Rational::from(&self.ends[1] - &self.ends[0]);
        let size = from.clone().abs().max(to.clone().abs()).min(whole.clone());
        // Next to 0 no relative accuracy can be had.
        let least = if from.is_zero() || to.is_zero() {
            whole.min(1.into())
        } else {
            Rational::new()
        };
        (Rational::from(to - from) << BITS) / size.max(least)
    }

    /// Narrows the widest change of verdict, until all are narrow. An end that stays put may be
    /// the exact boundary, and is approached ever faster.
    pub(super) fn locate(&mut self, budget: &Budget) {
        while budget.spend(0).is_some() {
            let is_patient = self.count(Kind::Undecided) < MOST_UNDECIDED;
            let changes = self.gaps().filter(|(ends, kinds)| {
                kinds[0] != kinds[1]
                    && !self.is_covered(*ends)
                    && (is_patient || !kinds.contains(&Kind::Undecided))
            });
            let widest = changes
                .map(|(ends, kinds)| (self.coarseness(ends), ends, kinds))
                .max_by(|a, b| a.0.cmp(&b.0));
            let Some((coarseness, ends, kinds)) = widest.filter(|gap| gap.0 > 1) else {
                return;
            };
            let ends = ends.map(Rational::clone);
            let stays = ends
                .each_ref()
                .map(|end| self.stays.get(end).copied().unwrap_or(0));
            let side = usize::from(stays[1] > stays[0]);
            if matches!(stays[side], 1 | 3)
                && *ends[side].denom() <= SHORT
                && let Some(cell) = cover::prove(self, ends.each_ref(), budget)
            {
                self.cells.push(cell);
                continue;
            }
            let value = match stays[side] {
                count @ 3.. if !kinds.contains(&Kind::Undecided) => {
                    let enough = coarseness.ceil().numer().significant_bits() + 1;
                    values::next_to(
                        &ends[side],
                        &ends[1 - side],
                        enough.min(1 << (count - 1).min(6)),
                    )
                }
                _ => values::inner(&ends[0], &ends[1]),
            };
            let Some(kind) = self.refine(&value, budget) else {
                return;
            };
            for (end, own) in ends.into_iter().zip(kinds) {
                let count = self.stays.entry(end).or_default();
                *count = if own == kind { 0 } else { *count + 1 };
            }
        }
    }

    /// Whether a value's verdict differs from those on both sides of it.
    pub(super) fn stands_out(&self, value: &Rational) -> bool {
        let before = self.samples.range(..value).next_back();
        let after = self.samples.range((Excluded(value), Unbounded)).next();
        let own = self.samples[value].kind();
        before
            .into_iter()
            .chain(after)
            .all(|(_, other)| other.kind() != own)
    }

    /// A sentence for each run of like values in an undecided interval.
    pub(super) fn notes(&self, gap: &Stretch, name: &str, is_sliver: bool) -> Vec<String> {
        let inside = self.samples.range(gap.from()..=gap.to());
        let tried: Vec<_> = inside.filter(|(value, _)| gap.contains(value)).collect();
        let runs = tried.chunk_by(|a, b| a.1.kind() == b.1.kind());
        runs.filter_map(|run| {
            let [first, last] = [run[0].0, run[run.len() - 1].0].map(Expr::from);
            let place = match run.len() {
                1 => format!("At {name} = {first}"),
                count => format!("At {count} values of {name} from {first} to {last}"),
            };
            Some(match run[0].1 {
                Sample::Undefined(error) => {
                    format!("{place} there is no model: {}.", error.message())
                }
                _ if is_sliver => return None,
                Sample::Undecided => format!("{place} the search found no verdict."),
                Sample::Decided(proved, _) => {
                    let verdict = if proved.is_valid() {
                        "valid"
                    } else {
                        "invalid"
                    };
                    format!("{place} the model is {verdict}; no interval there is proved so.")
                }
            })
        })
        .collect()
    }
}
