//! Reducing a model to functions of distance, for the isotropic search to refute.

use rug::Rational;

use super::Refuter;
use super::frames::{Block, DECADE, Vector, shortened, spacing};
use crate::budget::Budget;
use crate::formula::local::Place;
use crate::formula::{Expr, Role};
use crate::proof::field::{Counter, Section, Through};
use crate::proof::{Design, Refutation};
use crate::search::{prove_exactly, refute};

/// For a restriction of the model, and for a sum of several.
const RESTRICTION_WORK: u64 = 14_000_000;
const CONTRACTION_WORK: u64 = 1_500_000;
const PROOF_WORK: u64 = 200_000;
/// The work that a section costs before any that is counted.
const SECTION_WORK: u64 = 150_000;
const MOST_DIRECTIONS: usize = 12;
/// The gaps between two points, in rungs from the model's scale.
const GAPS: [i32; 5] = [
    DECADE / 2,
    -2 * DECADE,
    2 * DECADE,
    -DECADE / 2,
    -5 * DECADE,
];

/// A subspace of lags, and the blocks in which points may be set across it.
struct Slice<'a> {
    directions: Vec<Vec<Expr>>,
    across: Vec<&'a Block>,
}

impl Slice<'_> {
    fn section(&self, design: &Design, through: Option<Through>) -> Section {
        let (points, weights) = design.written();
        Section {
            directions: self.directions.clone(),
            points,
            weights,
            through,
        }
    }
}

impl Refuter<'_> {
    /// The model on subspaces.
    pub(super) fn by_restrictions(&self, work: u64) -> Option<Counter> {
        let one = Design::new(vec![self.origin()], vec![1.into()]);
        self.budget.share(work, |budget| {
            self.slices().iter().find_map(|slice| {
                let routes = self.routes(&slice.section(&one, None), budget).into_iter();
                routes
                    .map(|through| slice.section(&one, through))
                    .find_map(|section| {
                        budget.share(RESTRICTION_WORK, |budget| {
                            self.attack(section, true, budget)
                        })
                    })
            })
        })
    }

    /// The differences and the sums of the field at two points, on subspaces.
    pub(super) fn by_contractions(&self, work: u64) -> Option<Counter> {
        let slices = self.slices();
        let signs = if self.role == Role::Variogram {
            &[-1][..]
        } else {
            &[-1, 1]
        };
        let mut sections = Vec::new();
        for gap in GAPS {
            for (slice, sign) in slices
                .iter()
                .flat_map(|slice| signs.iter().map(move |sign| (slice, sign)))
            {
                sections.extend(slice.across.iter().take(2).map(|block| {
                    let mut other = self.origin();
                    block.shift(self.scout(), &mut other, &[spacing(block.scale + gap)]);
                    slice.section(
                        &Design::new(vec![self.origin(), other], vec![1.into(), (*sign).into()]),
                        None,
                    )
                }));
            }
        }
        self.budget.share(work, |budget| {
            sections.into_iter().find_map(|section| {
                budget.share(CONTRACTION_WORK, |budget| {
                    self.attack(section, false, budget)
                })
            })
        })
    }

    /// Those of most dimensions first.
    fn slices(&self) -> Vec<Slice<'_>> {
        let (scout, frames) = (self.scout(), self.frames());
        let mut slices = Vec::new();
        if scout.is_complex {
            return slices;
        }
        for span in &frames.spans {
            let lags = span.iter().flat_map(|vector| {
                let copies = if vector[0].is_zero() {
                    1
                } else {
                    scout.unnamed.len()
                };
                (0..copies).map(|copy| self.whole(vector, copy))
            });
            let is_outside = |block: &&Block| {
                span.iter().all(|vector| {
                    vector
                        .iter()
                        .zip(&block.exact)
                        .all(|(x, y)| (x * y).is_zero())
                })
            };
            let across = frames.all[0].iter().filter(is_outside).collect();
            slices.push(Slice {
                directions: lags.take(MOST_DIRECTIONS).collect(),
                across,
            });
        }
        for frame in &frames.all {
            for (index, block) in frame.iter().enumerate() {
                let directions = if block.dim > 1 {
                    Vec::new()
                } else {
                    vec![self.whole(&block.exact, 0)]
                };
                // The increments of a variogram's field along a line are stationary on that line too.
                let own = (block.dim == 1 && self.role == Role::Variogram).then_some(block);
                let others = frame
                    .iter()
                    .enumerate()
                    .filter(|(other, _)| *other != index);
                if !slices.iter().any(|slice| slice.directions == directions) {
                    slices.push(Slice {
                        directions,
                        across: others.map(|(_, other)| other).chain(own).collect(),
                    });
                }
            }
        }
        slices
    }

    /// The coordinates of a lag, with its first slot in the unnamed coordinate of this number.
    fn whole(&self, vector: &Vector, copy: usize) -> Vec<Expr> {
        let scout = self.scout();
        let mut lag = vec![Expr::int(0); self.model.width() as usize];
        for (&axis, x) in scout.axes.iter().zip(vector) {
            if let Some(place) = self.model.place(axis).or(scout.unnamed.get(copy).copied()) {
                lag[place] = x.clone();
            }
        }
        lag
    }

    /// The ways to make a covariance of a restriction.
    fn routes(&self, restriction: &Section, budget: &Budget) -> Vec<Option<Through>> {
        if self.role == Role::Covariance {
            return vec![None];
        }
        let Ok((profile, _)) = restriction.function(self.model, Role::Covariance, budget) else {
            return Vec::new();
        };
        if let Some(sill) = profile
            .pieces
            .last()
            .and_then(|last| last.limit(&Place::Infinity))
        {
            return vec![Some(Through::Sill(sill))];
        }
        // The lower the rate, the more of the variogram's flaws the exponential keeps.
        let block = &self.frames().all[0][0];
        let lag: Vec<_> = block
            .rough
            .iter()
            .map(|x| x * spacing(block.scale).to_f64())
            .collect();
        let size = self.scout().at(&lag, false, budget)[0]
            .abs()
            .log10()
            .clamp(-99.0, 99.0);
        let rate = |decades: i32| Expr::int(10).pow(-i64::from(size.round() as i32 + decades));
        [2, 5]
            .map(|decades| Some(Through::Exponential(rate(decades))))
            .into()
    }

    fn attack(&self, section: Section, thoroughly: bool, budget: &Budget) -> Option<Counter> {
        budget.spend(SECTION_WORK)?;
        let (profile, dim) = section.function(self.model, self.role, budget).ok()?;
        let proof = budget.share(PROOF_WORK, |budget| {
            prove_exactly(&profile.expr, dim, budget)
        });
        proof.is_none().then_some(())?;
        let refuter = refute::Refuter::new(&profile, dim, budget);
        let first = refuter
            .quickly()
            .or_else(|| thoroughly.then(|| refuter.thoroughly())?);
        let mut found = refuter.illustrated(first?);
        found.sort_by_key(|refutation| !matches!(refutation, Refutation::Points { .. }));
        found.into_iter().find_map(|refutation| match refutation {
            Refutation::Points { points, weights } => {
                self.lifted(&section, &Design::read(&points, &weights, dim).ok()?)
            }
            refutation => self.accepted(Counter::Section {
                section: section.clone(),
                refutation,
            }),
        })
    }

    /// A design against the model, from one against a section.
    fn lifted(&self, section: &Section, inner: &Design) -> Option<Counter> {
        let outer = Design::read(&section.points, &section.weights, self.model.width()).ok()?;
        let unnamed = self.model.unnamed_places();
        [3, 7, 14].into_iter().find_map(|digits| {
            let shorten = |lag: &Vec<Expr>| lag.iter().map(|x| shortened(x, digits)).collect();
            let directions: Vec<Vec<Rational>> = section.directions.iter().map(shorten).collect();
            let moved = |start: &[Rational], by: &[Rational]| {
                let mut point = start.to_vec();
                point.resize(self.model.width() as usize, Rational::new());
                for (index, y) in by.iter().enumerate() {
                    match directions.get(index) {
                        Some(lag) => point
                            .iter_mut()
                            .zip(lag)
                            .for_each(|(x, step)| *x += Rational::from(step * y)),
                        None => point[unnamed[index]] += y,
                    }
                }
                point
            };
            let mut design = Design::new(Vec::new(), Vec::new());
            for (start, a) in outer.points.iter().zip(&outer.weights) {
                design
                    .points
                    .extend(inner.points.iter().map(|by| moved(start, by)));
                design
                    .weights
                    .extend(inner.weights.iter().map(|b| Rational::from(a * b)));
            }
            if section.through.is_none() {
                return self.accepted(Counter::from(&design));
            }
            // Less a far translate, any weights sum to 0.
            let extent = inner
                .points
                .iter()
                .flatten()
                .map(|x| x.to_f64().abs())
                .fold(1e-99, f64::max);
            let translated = |decades: i32| {
                let far = spacing((extent.log10().ceil() as i32 + decades) * DECADE);
                let mut both = design.clone();
                both.points.extend(
                    design
                        .points
                        .iter()
                        .map(|point| moved(point, std::slice::from_ref(&far))),
                );
                both.weights
                    .extend(design.weights.iter().map(|a| Rational::from(-a)));
                self.accepted(Counter::from(&both))
            };
            let is_bounded = matches!(section.through, Some(Through::Sill(_)));
            self.by_weights_on(design.points.clone()).or_else(|| {
                [1, 3, 12]
                    .into_iter()
                    .filter(|_| is_bounded)
                    .find_map(translated)
            })
        })
    }
}
