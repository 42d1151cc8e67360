//! The calculus of functions that are completely monotone in r², here called monotone for short.
//! They may be unbounded at 0. A function h is a Bernstein function of r² when h(0+) ≥ 0 and h′/r
//! is monotone.

use serde::{Deserialize, Serialize};

use super::checker::{Checked, Checker, at_least_zero, brief, ensure, need};
use super::validity::{Part, listed, profile_of};
use super::walk::{descent, settles};
use super::{Dim, Sign, Theorem, Validity};
use crate::formula::{Expr, Func, Interval, Profile, Symbol};
use crate::spectrum::closed;

/// A proof that g is monotone.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "rule", rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Monotone {
    /// g = c·r^−p, with c and p at least 0.
    Power,
    Table {
        entry: Entry,
    },
    Sum {
        parts: Vec<Part<Monotone>>,
    },
    Product {
        parts: Vec<Part<Monotone>>,
    },
    /// g has a limit of at least 0, and −g′/r is monotone.
    Integral {
        proof: Box<Monotone>,
    },
    /// g(1) > 0, and −g′/(rg) is monotone.
    Logarithm {
        proof: Box<Monotone>,
    },
    /// r^p·g has a limit of at least 0 at the origin, and p·g + r·g′ is monotone.
    Mean {
        #[serde(default = "two")]
        power: Expr,
        proof: Box<Monotone>,
    },
    /// g = outer(√inner), with `outer` monotone and `inner` a Bernstein function.
    Composition {
        outer: Part<Monotone>,
        inner: Part<Monotone>,
    },
    /// g is a mixture of Gaussians, whose weight has a closed form that is never negative.
    Mixture {
        sign: Sign,
    },
}

fn two() -> Expr {
    Expr::int(2)
}

/// Special functions that an integral representation shows to be monotone.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Entry {
    /// r^ν K_ν(r), DLMF 10.32.10.
    Matern(Expr),
    /// x^−ν·exp(−x)·I_ν(x) at x = r², for ν ≥ −1/2, DLMF 10.32.2.
    BesselI(Expr),
    /// E_s(r²), DLMF 8.19.3.
    Expint(Expr),
    /// E_s(r²) − δ^(1−s)·E_s(δr²) for δ ≥ 1, which is that integral over 1 < t < δ alone.
    ExpintBand(Expr, Expr),
    /// M(a, b, −r²) for b ≥ a > 0, DLMF 13.4.1.
    Kummer(Expr, Expr),
    /// U(a, b, r²) for a > 0, DLMF 13.4.4.
    Tricomi(Expr, Expr),
    /// F(a, b; c; −r²) for a > 0 and c ≥ b > 0, DLMF 15.6.1.
    Gauss(Expr, Expr, Expr),
    /// exp(r²) erfc(r), DLMF 7.7.1.
    Erfcx,
    /// tanh(r)/r, by its partial fractions.
    Tanh,
    /// (coth(r) − 1/r)/r, DLMF 4.36.3.
    Langevin,
}

impl Entry {
    /// The function, where its parameters are in range.
    pub(crate) fn formula(&self) -> Option<Expr> {
        let r = Symbol::r().expr();
        let (x, at) = (r.pow(2), |func: Func| func.of([r.clone()]));
        let ordered = |a: &Expr, b: &Expr| a.is_positive() && at_least_zero(&(b - a));
        let (orders, holds, value) = match self {
            Entry::Matern(nu) => (
                vec![nu],
                true,
                r.pow(nu) * Func::BesselK.of([nu.clone(), r.clone()]),
            ),
            Entry::BesselI(nu) => (
                vec![nu],
                at_least_zero(&(nu * 2 + 1)),
                x.pow(-nu) * (-&x).exp() * Func::BesselI.of([nu.clone(), x]),
            ),
            Entry::Expint(s) => (vec![s], true, Func::Expint.of([s.clone(), x])),
            Entry::ExpintBand(s, ratio) => {
                let expint = |x: Expr| Func::Expint.of([s.clone(), x]);
                let beyond = ratio.pow(-s + 1) * expint(ratio * &x);
                (
                    vec![s, ratio],
                    at_least_zero(&(ratio - 1)),
                    expint(x) - beyond,
                )
            }
            Entry::Kummer(a, b) => (
                vec![a, b],
                ordered(a, b),
                Func::Hyp1f1.of([a.clone(), b.clone(), -x]),
            ),
            Entry::Tricomi(a, b) => (
                vec![a, b],
                a.is_positive(),
                Func::HyperU.of([a.clone(), b.clone(), x]),
            ),
            Entry::Gauss(a, b, c) => {
                let holds = a.is_positive() && b.is_positive() && (ordered(b, c) || ordered(a, c));
                (
                    vec![a, b, c],
                    holds,
                    Func::Hyp2f1.of([a.clone(), b.clone(), c.clone(), -x]),
                )
            }
            Entry::Erfcx => (vec![], true, x.exp() * at(Func::Erfc)),
            Entry::Tanh => (vec![], true, at(Func::Tanh) / &r),
            Entry::Langevin => (vec![], true, (at(Func::Tanh).recip() - r.recip()) / &r),
        };
        (holds
            && orders
                .iter()
                .all(|order| order.is_constant() && order.is_real()))
        .then_some(value)
    }
}

/// A function that is analytic for all r > 0.
fn analytic(g: &Expr) -> Checked<Profile> {
    let profile = profile_of(g)?;
    let smooth = profile.single().is_some() && profile.pieces[0].is_analytic();
    ensure(
        smooth && profile.defined,
        "the function is not proved analytic",
    )
    .map(|()| profile)
}

impl Checker<'_> {
    pub(super) fn schoenberg(&mut self, goal: &Profile, proof: &Monotone) -> Checked<String> {
        self.cite(Theorem::Schoenberg);
        self.say(format!(
            "{} is completely monotone in r², so it is valid in every dimension.",
            brief(&goal.joined())
        ));
        self.monotone(&goal.joined(), proof)?;
        Ok("It is completely monotone in r², so it is a mixture of Gaussians and valid in every dimension.".into())
    }

    pub(super) fn of_variogram(
        &mut self,
        goal: &Profile,
        dim: Dim,
        outer: &Part<Monotone>,
        [variogram, level]: [&Expr; 2],
        proof: &Validity,
    ) -> Checked<String> {
        ensure(level.is_constant(), "the level varies")?;
        // A variogram that is not 0 throughout has isolated zeros, so g(√γ) is defined between them.
        let is_positive_at = |r: Expr| {
            variogram
                .subs(&Symbol::r(), &r)
                .sign()
                .is_some_and(|sign| sign.is_gt())
        };
        ensure(
            [Expr::int(1), Expr::e()].into_iter().any(is_positive_at),
            "the variogram is not proved positive anywhere",
        )?;
        self.matches(goal, &outer.formula.subs(&Symbol::r(), &variogram.sqrt()))?;
        self.cite(Theorem::Schoenberg);
        self.say(format!(
            "{} is g(√γ), where g = {} is completely monotone in r² and γ = {} is a variogram.",
            brief(&goal.joined()),
            brief(&outer.formula),
            brief(variogram)
        ));
        self.monotone(&outer.formula, &outer.proof)?;
        let sill = self.valid(&(level - variogram), dim, proof)?;
        ensure(
            at_least_zero(&(level - sill)),
            "the variogram is negative at 0",
        )?;
        Ok("It is a completely monotone function of a variogram.".into())
    }

    /// Checks, as a premise, that a formula is monotone.
    pub(crate) fn monotone(&mut self, formula: &Expr, proof: &Monotone) -> Checked {
        self.spend(2_000 * u64::from(formula.size()))?;
        let goal = analytic(formula)?;
        let g = &goal.pieces[0].value;
        self.premise(|checker| match proof {
            Monotone::Power => ensure(
                is_falling_power(g),
                "the function is not c·r^-p with c and p at least 0",
            ),
            Monotone::Table { entry } => checker.table(&goal, entry),
            Monotone::Sum { parts } => checker.combination(&goal, parts, "sum", Expr::sum),
            Monotone::Product { parts } => {
                checker.combination(&goal, parts, "product", Expr::product)
            }
            Monotone::Integral { proof } => checker.integral(&goal, proof),
            Monotone::Logarithm { proof } => checker.logarithm(g, proof),
            Monotone::Mean { power, proof } => checker.mean(g, power, proof),
            Monotone::Composition { outer, inner } => checker.composition(&goal, outer, inner),
            Monotone::Mixture { sign } => checker.mixture(g, sign),
        })
    }

    fn table(&mut self, goal: &Profile, entry: &Entry) -> Checked {
        let tabulated = need(
            entry.formula(),
            "the tabulated function's parameters are out of range",
        )?;
        self.matches(goal, &tabulated)?;
        self.cite(Theorem::MonotoneTable);
        self.say(format!(
            "{} is so by its integral representation.",
            brief(&tabulated)
        ));
        Ok(())
    }

    fn combination(
        &mut self,
        goal: &Profile,
        parts: &[Part<Monotone>],
        name: &str,
        combine: fn(Vec<Expr>) -> Expr,
    ) -> Checked {
        self.matches(
            goal,
            &combine(parts.iter().map(|part| part.formula.clone()).collect()),
        )?;
        self.cite(Theorem::Bernstein);
        if parts.len() > 1 {
            self.say(format!(
                "It is the {name} of completely monotone functions: {}.",
                listed(parts)
            ));
        }
        parts
            .iter()
            .try_for_each(|part| self.monotone(&part.formula, &part.proof))
    }

    fn integral(&mut self, goal: &Profile, proof: &Monotone) -> Checked {
        settles(goal)?;
        let slope = descent(&goal.pieces[0].value);
        self.say(format!(
            "It has a limit of at least 0, and its derivative over -r, {}, is completely monotone.",
            brief(&slope)
        ));
        self.monotone(&slope, proof)
    }

    /// g′ = −r·m·g with m analytic, so g never vanishes, and is exp of minus a primitive of m.
    fn logarithm(&mut self, g: &Expr, proof: &Monotone) -> Checked {
        ensure(
            g.subs(&Symbol::r(), &Expr::int(1))
                .sign()
                .is_some_and(|sign| sign.is_gt()),
            "the function is not positive",
        )?;
        let slope = logarithmic_descent(g);
        self.cite(Theorem::Bernstein);
        self.say(format!(
            "{} is exp(-h), where h'/r = {} is completely monotone.",
            brief(g),
            brief(&slope)
        ));
        self.monotone(&slope, proof)
    }

    /// With m = p·g + r·g′ and L the limit, g(r) = L·r^−p + ∫ u^(p−1)·m(ur) du over 0 < u < 1.
    fn mean(&mut self, g: &Expr, power: &Expr, proof: &Monotone) -> Checked {
        ensure(
            power.sign().is_some_and(|sign| sign.is_gt()),
            "the power is not a positive constant",
        )?;
        let primitive = analytic(&(g * Symbol::r().expr().pow(power)))?;
        ensure(
            primitive.sill().is_some_and(at_least_zero),
            "the function times the power of r is negative or unbounded at 0",
        )?;
        let averaged = averaged(g, power);
        self.cite(Theorem::Bernstein);
        self.say(format!(
            "{} is a mean of rescalings of the completely monotone {}.",
            brief(g),
            brief(&averaged)
        ));
        self.monotone(&averaged, proof)
    }

    fn composition(
        &mut self,
        goal: &Profile,
        outer: &Part<Monotone>,
        inner: &Part<Monotone>,
    ) -> Checked {
        let (r, h) = (Symbol::r(), &inner.formula);
        ensure(
            h.subs(&r, &Expr::int(1))
                .sign()
                .is_some_and(|sign| sign.is_gt()),
            "the inner function is not positive",
        )?;
        self.matches(goal, &outer.formula.subs(&r, &h.sqrt()))?;
        self.say(format!(
            "It is the completely monotone {} with the Bernstein function {} put for r².",
            brief(&outer.formula),
            brief(h)
        ));
        self.monotone(&outer.formula, &outer.proof)?;
        self.bernstein(h, &inner.proof)
    }

    pub(super) fn bernstein(&mut self, h: &Expr, proof: &Monotone) -> Checked {
        let profile = analytic(h)?;
        ensure(
            profile.sill().is_some_and(at_least_zero),
            "the Bernstein function is negative or unbounded at 0",
        )?;
        self.cite(Theorem::Bernstein);
        self.monotone(&-descent(&profile.pieces[0].value), proof)
    }

    fn mixture(&mut self, g: &Expr, sign: &Sign) -> Checked {
        let weight = need(
            closed::mixing_weight(g),
            "the mixing weight has no closed form",
        )?;
        self.cite(Theorem::MonotoneTable);
        self.say(format!(
            "{} mixes the Gaussians exp(-r²/4w) with the weight {}.",
            brief(g),
            brief(&weight)
        ));
        self.premise(|checker| checker.sign(&weight, &Symbol::w(), &Interval::half_line(), sign))
    }
}

pub(crate) fn is_falling_power(g: &Expr) -> bool {
    let (weight, rest) = g.split_factors(&Symbol::r());
    rest.as_power_of(&Symbol::r())
        .is_some_and(|power| at_least_zero(&weight) && at_least_zero(&-power))
}

/// −g′/(rg), factor by factor.
pub(crate) fn logarithmic_descent(g: &Expr) -> Expr {
    Expr::sum(g.factors().iter().map(|factor| descent(factor) / factor))
}

/// p·g + r·g′, as (r^p·g)′/r^(p−1).
pub(crate) fn averaged(g: &Expr, power: &Expr) -> Expr {
    let r = Symbol::r();
    (g * r.expr().pow(power)).diff(&r) / r.expr().pow(power - 1)
}
