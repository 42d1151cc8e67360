//! The rules that prove a real function of one variable non-negative on an open interval.

use serde::{Deserialize, Serialize};

use super::checker::{Checked, Checker, brief, defined, ensure, need};
use super::opinion::Lemma;
use super::symbolic::{Fact, Signs};
use super::{Enclosures, sign_near};
use crate::arith::Ball;
use crate::formula::local::{self, Limit};
use crate::formula::{Cell, Defined, Expr, Interval, Symbol, is_regular};

const HIGHEST_PRECISION: u32 = 1 << 16;

/// A proof that a function is at least 0, but perhaps at finitely many points where it is singular.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "rule", rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Sign {
    /// Sums and products of squares, exponentials and the like.
    Structure,
    /// The function is `factor·rest`; the factor is non-negative by its structure.
    Factor {
        factor: Expr,
        rest: Expr,
        proof: Box<Sign>,
    },
    /// The function is P − N with both positive, and N/P ≤ 1 at the ends and its critical points.
    Ratio,
    /// One proof for each interval between exact points.
    Split { at: Vec<Expr>, proofs: Vec<Sign> },
    /// Expansions at both ends, and enclosures on the cells between increasing rational cuts.
    Cover { cuts: Vec<Expr>, precision: u32 },
}

impl Checker<'_> {
    /// Proves g ≥ 0. The caller knows g to be real, though its parts need not be.
    pub(crate) fn sign(&mut self, g: &Expr, x: &Symbol, on: &Interval, proof: &Sign) -> Checked {
        self.spend(g.size().into())?;
        let gaps = on
            .to
            .iter()
            .map(|to| to - x.expr())
            .chain([x.expr() - &on.from]);
        self.rely_on(Lemma::Holds {
            fact: Fact::new(g.clone(), Signs::NONNEGATIVE),
            given: gaps.map(|gap| Fact::new(gap, Signs::POSITIVE)).collect(),
            everywhere: false,
        });
        match proof {
            Sign::Structure => {
                ensure(
                    g.is_nonnegative() || g.vanishes(),
                    "the sign does not show in the structure",
                )?;
                defined(g, None)?;
                self.say("It is non-negative by its form.");
                Ok(())
            }
            Sign::Factor {
                factor,
                rest,
                proof,
            } => self.factor(
                g,
                [&defined(factor, None)?, &defined(rest, None)?],
                x,
                on,
                proof,
            ),
            Sign::Ratio => self.ratio(g, x, on),
            Sign::Split { at, proofs } => self.split(g, x, on, at, proofs),
            Sign::Cover { cuts, precision } => self.cover(g, x, on, cuts, *precision),
        }
    }

    fn factor(
        &mut self,
        g: &Expr,
        parts: [&Defined; 2],
        x: &Symbol,
        on: &Interval,
        proof: &Sign,
    ) -> Checked {
        let [factor, rest] = parts.map(|part| &**part);
        ensure(
            factor.is_nonnegative(),
            "the factor is not non-negative by its structure",
        )?;
        // Without switches the factor is analytic between its zeros, so the rest is real with g.
        let plain =
            |part: &Expr| !part.any(&Expr::is_switch) && part.symbols().iter().all(|own| own == x);
        ensure(
            plain(factor) && plain(rest),
            "a factor is piecewise, or has another variable",
        )?;
        let termwise = Expr::sum(rest.terms().iter().map(|term| term * factor));
        ensure(
            *g == termwise || g.equals(&(factor * rest)),
            "the factors do not multiply to the function",
        )?;
        self.say(match rest.is_constant() {
            true => format!("That is {}.", brief(&(factor * rest))),
            false => format!("That is a non-negative factor times {}.", brief(rest)),
        });
        self.sign(rest, x, on, proof)
    }

    fn ratio(&mut self, g: &Expr, x: &Symbol, on: &Interval) -> Checked {
        let quotient = need(
            two_term_ratio(g),
            "the function is not a difference of two positive terms",
        )?;
        let critical = need(
            critical_points(&quotient, x, on),
            "the ratio's critical points are not known exactly",
        )?;
        let mut values = Vec::new();
        for (place, name) in on.ends().iter().zip([
            on.from.to_string(),
            on.to.as_ref().map_or("∞".into(), Expr::to_string),
        ]) {
            match local::limit(&quotient, x, place) {
                Some(Limit::Finite(value)) => values.push((name, value)),
                _ => return need(None, "the ratio has no finite limit at an end"),
            }
        }
        values.splice(
            1..1,
            critical
                .iter()
                .map(|point| (brief(point), quotient.subs(x, point))),
        );
        let mut shown = Vec::new();
        for (place, value) in values {
            let excess = need(
                (&value - 1).sign().filter(|sign| sign.is_le()),
                "the ratio is not proved to be at most 1",
            )?;
            let value = match value.as_int() {
                _ if excess.is_eq() => "exactly 1".into(),
                Some(whole) => whole.to_string(),
                None => super::refutation::rounded(&super::refined(&value, 32, self.budget)),
            };
            shown.push(format!("{value} at {} = {place}", x.name()));
        }
        let between = if critical.is_empty() {
            "monotone"
        } else {
            "monotone between its critical points"
        };
        self.say(format!(
            "The ratio of the negative term to the positive one is {between}, and at most 1: {}.",
            shown.join(", ")
        ));
        Ok(())
    }

    fn split(
        &mut self,
        g: &Expr,
        x: &Symbol,
        on: &Interval,
        at: &[Expr],
        proofs: &[Sign],
    ) -> Checked {
        let parts = on.split(at);
        let proper = |part: &Interval| {
            part.to
                .as_ref()
                .is_none_or(|to| (to - &part.from).is_positive())
        };
        ensure(
            at.iter().all(Expr::is_constant) && parts.iter().all(proper),
            "the points do not increase within the interval",
        )?;
        ensure(
            parts.len() == proofs.len(),
            "there is not one proof for each interval",
        )?;
        let points: Vec<String> = at.iter().map(brief).collect();
        self.say(format!(
            "Split exactly at {} = {}.",
            x.name(),
            points.join(", ")
        ));
        (parts.iter().zip(proofs))
            .try_for_each(|(part, proof)| self.premise(|checker| checker.sign(g, x, part, proof)))
    }

    fn cover(
        &mut self,
        g: &Expr,
        x: &Symbol,
        on: &Interval,
        cuts: &[Expr],
        precision: u32,
    ) -> Checked {
        ensure(
            (2..=HIGHEST_PRECISION).contains(&precision),
            "the precision is out of range",
        )?;
        let exact = need(
            cuts.iter()
                .map(Expr::as_rational)
                .collect::<Option<Vec<_>>>(),
            "a cut is not rational",
        )?;
        ensure(exact.is_sorted(), "the cuts do not increase")?;
        let (first, last) = need(cuts.first().zip(cuts.last()), "there are no cuts")?;
        for (place, cut, inward) in on
            .ends()
            .iter()
            .zip([(first, 1), (last, -1)])
            .map(|(p, (c, i))| (p, c, i))
        {
            let (sign, reach) = need(
                sign_near(g, x, place),
                "the sign next to an end is not known",
            )?;
            ensure(sign.is_ge(), "the function is negative next to an end")?;
            ensure(
                super::at_least_zero(&((reach - cut) * inward)),
                "the cuts stop short of an end",
            )?;
        }
        let function = Enclosures::new(g, x);
        for pair in exact.windows(2) {
            self.spend(function.cost(precision))?;
            let holds = function.is_nonnegative(&Ball::between(pair[0], pair[1], precision));
            ensure(holds, "the enclosure on a cell reaches below 0")?;
        }
        self.say(match cuts.len() - 1 {
            0 => "Its expansions at the two ends overlap, and both are non-negative.".into(),
            cells => format!(
                "It is non-negative below {} = {first} and above {last} by its expansions there, and between them by enclosures on {cells} cell{}.",
                x.name(),
                if cells == 1 { "" } else { "s" }
            ),
        });
        Ok(())
    }
}

/// N/P, where g = P − N with both positive and continuous for x > 0.
pub(crate) fn two_term_ratio(g: &Expr) -> Option<Expr> {
    let [a, b] = g.terms() else { return None };
    let (positive, negative) = if is_positive(a) { (a, -b) } else { (b, -a) };
    let smooth = is_regular(g) && !g.any(&Expr::is_switch);
    (smooth && is_positive(positive) && is_positive(&negative)).then(|| negative / positive)
}

/// Positive by structure, once the constant factors are taken together.
fn is_positive(term: &Expr) -> bool {
    let (constants, others): (Vec<_>, Vec<_>) =
        term.factors().iter().cloned().partition(Expr::is_constant);
    Expr::product(constants)
        .sign()
        .is_some_and(|sign| sign.is_gt())
        && others.iter().all(Expr::is_positive)
}

/// All zeros of the derivative of a positive function, and perhaps more points. `None` if it may
/// have a kink.
fn critical_points(positive: &Expr, x: &Symbol, on: &Interval) -> Option<Vec<Expr>> {
    let slope = positive.split_factors(x).1.log().diff(x);
    let cell = Cell { variable: x, on };
    if !cell.is_analytic_if_defined(positive) {
        None
    } else if slope.vanishes() {
        Some(Vec::new())
    } else {
        on.zeros(&slope, x)
    }
}
