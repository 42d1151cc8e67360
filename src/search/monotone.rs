//! Finding a proof that a function is completely monotone in r².

use std::collections::BTreeMap;

use super::cover::Finding;
use super::sign::nonnegative;
use crate::arith::Ball;
use crate::budget::Budget;
use crate::formula::local::{self, Limit, Place};
use crate::formula::{Expr, Func, Interval, Node, Program, Symbol};
use crate::proof::{
    Checker, Entry, Monotone, Part, averaged, descent, is_falling_power, logarithmic_descent,
};
use crate::spectrum::closed;

/// Steps that take a derivative may nest this deep.
const DERIVATIVES: u32 = 3;
const LARGEST_SIZE: u32 = 2_000;
const WORK: u64 = 20_000_000;

pub(super) fn completely_monotone(g: &Expr, budget: &Budget) -> Option<Monotone> {
    if g.any(&Expr::is_switch) {
        return None;
    }
    budget.share(WORK, |budget| {
        let mut search = Search {
            budget,
            known: BTreeMap::new(),
        };
        // The first pass has looked at a few points; a closer look costs less than the calculus.
        let is_hopeless = |search: &Search| {
            matches!(search.known.get(g), Some(Err(u32::MAX)))
                || (g.terms().len() > 1 && is_refuted(g, &[5, 3, 8, 1, 11, -2], 48))
        };
        match search.find(g, 0) {
            None if !is_hopeless(&search) => {
                (1..=DERIVATIVES).find_map(|depth| search.find(g, depth))
            }
            found => found,
        }
    })
}

/// Whether the Taylor coefficients in r² fail to alternate at some r² = 2^octave.
fn is_refuted(g: &Expr, octaves: &[i64], count: usize) -> bool {
    let r = Symbol::r();
    let program = Program::new(
        &g.at_middle().subs(&r, &r.expr().sqrt()),
        std::slice::from_ref(&r),
    );
    octaves.iter().any(|&octave| {
        let coefficients = program
            .taylor(&[Ball::power_of_two(octave, 160).into()], count)
            .unwrap_or_default();
        coefficients
            .iter()
            .zip([1, -1].into_iter().cycle())
            .any(|(c, sign)| (c.re() * sign).is_negative())
    })
}

struct Search<'a> {
    budget: &'a Budget,
    /// A proof, or the depth at which none was found.
    known: BTreeMap<Expr, Result<Monotone, u32>>,
}

impl Search<'_> {
    fn find(&mut self, g: &Expr, depth: u32) -> Option<Monotone> {
        match self.known.get(g) {
            Some(Ok(proof)) => return Some(proof.clone()),
            Some(Err(tried)) if *tried >= depth => return None,
            Some(Err(_)) => {}
            None if is_falling_power(g) => return Some(Monotone::Power),
            None if g.size() > LARGEST_SIZE
                || g.is_constant()
                || is_refuted(g, &[0, -7, 6, -20, 18], 10) =>
            {
                self.known.insert(g.clone(), Err(u32::MAX));
                return None;
            }
            None => match self.by_mixing(g) {
                Finding::Proved(sign) => {
                    return self
                        .known
                        .entry(g.clone())
                        .or_insert(Ok(Monotone::Mixture { sign }))
                        .clone()
                        .ok();
                }
                Finding::Negative(_) => {
                    return self
                        .known
                        .entry(g.clone())
                        .or_insert(Err(u32::MAX))
                        .clone()
                        .ok();
                }
                Finding::Stuck(_) => {}
            },
        }
        self.budget.spend(4_000 * u64::from(g.size()))?;
        self.known.insert(g.clone(), Err(depth));
        let proof = self
            .by_shape(g, depth)
            .or_else(|| self.by_calculus(g, depth.checked_sub(1)?))?;
        self.known.insert(g.clone(), Ok(proof.clone()));
        Some(proof)
    }

    fn accepts(&self, g: &Expr, proof: &Monotone) -> bool {
        Checker::new(self.budget).monotone(g, proof).is_ok()
    }

    fn part(&mut self, formula: Expr, depth: u32) -> Option<Part<Monotone>> {
        Some(Part {
            proof: Box::new(self.find(&formula, depth)?),
            formula,
        })
    }

    fn parts(
        &mut self,
        formulas: impl IntoIterator<Item = Expr>,
        depth: u32,
    ) -> Option<Vec<Part<Monotone>>> {
        formulas
            .into_iter()
            .map(|formula| self.part(formula, depth))
            .collect()
    }

    /// A proof for a function that the checker derives, in whichever form yields one. The form is
    /// then stated as a sum of one part.
    fn derived(&mut self, g: &Expr, depth: u32) -> Option<Box<Monotone>> {
        if g.size() > LARGEST_SIZE {
            return None;
        }
        if let Some(proof) = self.find(g, depth) {
            return Some(Box::new(proof));
        }
        if self
            .known
            .get(g)
            .is_some_and(|known| matches!(known, Err(u32::MAX)))
        {
            return None;
        }
        let (factor, rest) = g.over_common_factor();
        let rest = rest.factored(&Symbol::r()).unwrap_or(rest);
        let part = [factor * rest, g.expand()]
            .into_iter()
            .find_map(|form| self.part(form, depth))?;
        Some(Box::new(Monotone::Sum { parts: vec![part] }))
    }

    fn by_shape(&mut self, g: &Expr, depth: u32) -> Option<Monotone> {
        let r = Symbol::r().expr();
        match g.node() {
            Node::Add(terms) => self
                .parts(terms.clone(), depth)
                .map(|parts| Monotone::Sum { parts }),
            Node::Mul(_) => {
                // A constant takes the sign that makes a bracket positive, as in −(r − 1).
                let (constant, rest) = g.split_factors(&Symbol::r());
                let factors = [constant]
                    .into_iter()
                    .filter(|c| !c.is_one())
                    .chain(rest.factors().iter().cloned());
                let whole = self
                    .parts(factors, depth)
                    .or_else(|| self.without_constant(g, depth));
                whole.map(|parts| Monotone::Product { parts })
            }
            Node::Pow(base, _) if *base == Expr::e() => self
                .derived(&logarithmic_descent(g), depth)
                .map(|proof| Monotone::Logarithm { proof }),
            Node::Pow(base, exponent) if (-exponent).is_positive() && exponent.is_constant() => {
                let outer = Part {
                    formula: r.pow(exponent * 2),
                    proof: Box::new(Monotone::Power),
                };
                self.composed(outer, base, depth)
                    .filter(|proof| self.accepts(g, proof))
            }
            _ => None,
        }
        .or_else(|| self.by_band(g, depth))
        .or_else(|| self.by_table(g, depth))
    }

    fn without_constant(&mut self, g: &Expr, depth: u32) -> Option<Vec<Part<Monotone>>> {
        let (constant, rest) = g.split_factors(&Symbol::r());
        let size = constant.abs();
        (!size.is_one()).then(|| self.parts([size.clone(), rest * (constant / size)], depth))?
    }

    fn composed(&mut self, outer: Part<Monotone>, inner: &Expr, depth: u32) -> Option<Monotone> {
        let proof = self.derived(&-descent(inner), depth)?;
        Some(Monotone::Composition {
            outer,
            inner: Part {
                formula: inner.clone(),
                proof,
            },
        })
    }

    /// A tabulated function of a Bernstein function, times whatever is left.
    fn by_table(&mut self, g: &Expr, depth: u32) -> Option<Monotone> {
        let r = Symbol::r();
        let mut candidates = Vec::new();
        g.visit(&mut |part| candidates.extend(entries(part)));
        candidates.into_iter().take(6).find_map(|(entry, inner)| {
            let outer = Part {
                formula: entry.formula()?,
                proof: Box::new(Monotone::Table { entry }),
            };
            let value = outer.formula.subs(&r, &inner.sqrt());
            let (factor, rest) = (g / &value).over_common_factor();
            let rest = factor * rest;
            let is_hyperbolic = rest.any(&|part| matches!(part.node(), Node::Call(Func::Tanh, _)));
            let constant = is_hyperbolic.then(|| as_constant(&rest)).flatten();
            let rest = constant
                .or(Some(rest))
                .filter(|rest| rest.size() < g.size())?;
            let proof = if inner == r.expr().pow(2) {
                *outer.proof
            } else {
                self.composed(outer, &inner, depth)?
            };
            let proof = match rest.is_one() {
                true => proof,
                false => Monotone::Product {
                    parts: vec![
                        self.part(rest, depth)?,
                        Part {
                            formula: value,
                            proof: Box::new(proof),
                        },
                    ],
                },
            };
            self.accepts(g, &proof).then_some(proof)
        })
    }

    /// A difference of two exponential integrals that leaves a band of scales, as a truncated
    /// power law does.
    fn by_band(&mut self, g: &Expr, depth: u32) -> Option<Monotone> {
        let r = Symbol::r();
        let is_expint = |part: &Expr| matches!(part.node(), Node::Call(Func::Expint, _));
        let sum = g.any(&is_expint).then(|| g.expand())?;
        let mut calls: Vec<(Expr, Expr)> = Vec::new();
        for (weight, call) in sum.terms().iter().map(|term| term.split_factors(&r)) {
            match calls.iter_mut().find(|known| known.1 == call) {
                Some(known) => known.0 = &known.0 + weight,
                None => calls.push((weight, call)),
            }
        }
        calls.sort_by_key(|(weight, _)| weight.sign());
        let [(_, cut), (weight, whole)] = &calls[..] else {
            return None;
        };
        let (Node::Call(Func::Expint, whole), Node::Call(Func::Expint, cut)) =
            (whole.node(), cut.node())
        else {
            return None;
        };
        let entry = Entry::ExpintBand(whole[0].clone(), &cut[1] / &whole[1]);
        let outer = Part {
            formula: entry.formula()?,
            proof: Box::new(Monotone::Table { entry }),
        };
        let band = Part {
            formula: outer.formula.subs(&r, &whole[1].sqrt()),
            proof: Box::new(self.composed(outer, &whole[1], depth)?),
        };
        let parts = vec![self.part(weight.clone(), depth)?, band];
        Some(Monotone::Product { parts }).filter(|proof| self.accepts(g, proof))
    }

    /// Decides a sum whose weight, as a mixture of Gaussians, has a closed form.
    fn by_mixing(&self, g: &Expr) -> Finding {
        let has_sum = g.factors().iter().any(|factor| factor.terms().len() > 1);
        match has_sum.then(|| closed::mixing_weight(g)).flatten() {
            Some(weight) => nonnegative(&weight, &Symbol::w(), &Interval::half_line(), self.budget),
            None => Finding::Stuck(Default::default()),
        }
    }

    fn by_calculus(&mut self, g: &Expr, depth: u32) -> Option<Monotone> {
        let r = Symbol::r();
        type Attempt<'t, S> = &'t dyn Fn(&mut S) -> Option<Monotone>;
        let attempts: [Attempt<Self>; 5] = [
            &|search| {
                Some(Monotone::Integral {
                    proof: search.derived(&descent(g), depth)?,
                })
            },
            &|search| {
                Some(Monotone::Logarithm {
                    proof: search.derived(&logarithmic_descent(g), depth)?,
                })
            },
            &|search| {
                let mut powers = [Expr::int(2)].into_iter().chain(divisor_power(g));
                powers.find_map(|power| {
                    let proof = search.derived(&averaged(g, &power), depth)?;
                    Some(Monotone::Mean { power, proof }).filter(|proof| search.accepts(g, proof))
                })
            },
            // Completely monotone in a lower power of r, which is a Bernstein function of r².
            &|search| {
                let power = least_power(g)?;
                let outer = search.part(g.subs(&r, &r.expr().pow(power.recip() * 2)), depth + 1)?;
                search.composed(outer, &r.expr().pow(power), depth)
            },
            &|search| {
                let factors =
                    Some(g.factors()).filter(|factors| (3..=6).contains(&factors.len()))?;
                let parts = factors
                    .iter()
                    .find_map(|factor| search.parts([factor.clone(), g / factor], depth + 1))?;
                Some(Monotone::Product { parts })
            },
        ];
        attempts
            .iter()
            .find_map(|attempt| attempt(self).filter(|proof| self.accepts(g, proof)))
    }
}

/// p where g is divided by r^p, unless that is 2.
fn divisor_power(g: &Expr) -> Option<Expr> {
    let factors = g.terms().iter().flat_map(Expr::factors);
    let powers =
        factors.filter_map(|factor| factor.as_power_of(&Symbol::r())?.as_rational().cloned());
    powers
        .min()
        .filter(|power| power.is_negative() && *power != -2)
        .map(|power| (-power).into())
}

/// The constant that a quotient is equal to, in whatever form.
fn as_constant(quotient: &Expr) -> Option<Expr> {
    let Limit::Finite(value) = local::limit(quotient, &Symbol::r(), &Place::origin())? else {
        return None;
    };
    quotient.equals(&value).then_some(value)
}

/// The least positive power of r in g, where that is below 2.
fn least_power(g: &Expr) -> Option<Expr> {
    let (r, mut powers) = (Symbol::r(), Vec::new());
    let mut pending = vec![g];
    while let Some(part) = pending.pop() {
        match part.as_power_of(&r) {
            Some(power) => powers.extend(power.as_rational().filter(|p| p.is_positive()).cloned()),
            None => pending.extend(part.children()),
        }
    }
    powers
        .into_iter()
        .min()
        .filter(|power| *power < 2)
        .map(Expr::from)
}

/// The table's entries that this call may belong to, each with what stands for r² in it.
fn entries(call: &Expr) -> Vec<(Entry, Expr)> {
    let Node::Call(func, args) = call.node() else {
        return Vec::new();
    };
    match (func, args.clone().as_slice()) {
        _ if call.is_constant() => Vec::new(),
        (Func::BesselK, [nu, x]) => vec![(Entry::Matern(nu.clone()), x.pow(2))],
        (Func::BesselI, [nu, x]) => vec![(Entry::BesselI(nu.clone()), x.clone())],
        (Func::Expint, [s, x]) => vec![(Entry::Expint(s.clone()), x.clone())],
        (Func::Hyp1f1, [a, b, x]) => vec![(Entry::Kummer(a.clone(), b.clone()), -x)],
        (Func::HyperU, [a, b, x]) => vec![(Entry::Tricomi(a.clone(), b.clone()), x.clone())],
        (Func::Hyp2f1, [a, b, c, x]) => vec![(Entry::Gauss(a.clone(), b.clone(), c.clone()), -x)],
        (Func::Erfc, [x]) => vec![(Entry::Erfcx, x.pow(2))],
        (Func::Tanh | Func::Sinh, [x]) => {
            vec![(Entry::Tanh, x.pow(2)), (Entry::Langevin, x.pow(2))]
        }
        _ => Vec::new(),
    }
}
