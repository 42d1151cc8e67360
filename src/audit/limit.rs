//! How negative a valid difference of two rescalings of one model can get.
//!
//! Let φ be non-negative, non-increasing, integrable in R^d and valid in R^(d+2), so that its
//! density f in R^d is non-increasing. For δ > 1 and K > 1, put
//! ρ(r) = (K·φ(δr) − φ(r)) / ((K − 1)·φ(0)).
//!
//! The density of ρ is a positive multiple of K·δ^−d·f(w/δ) − f(w). So ρ is valid if K ≥ δ^d, and
//! w = 0 shows that it is not otherwise. It increases with K, since φ(δr) ≤ φ(r). At K = δ^d,
//! Cauchy's mean value theorem for s^d·φ(sr) against s^d gives ρ(r) = Tφ(τr)/φ(0) for some τ in
//! (1, δ), where Tφ = φ + rφ′/d. Letting δ → 1, the infimum of ρ is the minimum of Tφ/φ(0).

use std::cmp::Ordering;

use super::shape::{Lowest, minimum_within, slope};
use crate::arith::Ball;
use crate::budget::Budget;
use crate::check::verdict_within;
use crate::formula::local::{self, Angles, Place};
use crate::formula::{Expr, Piece, Profile, Symbol, evaluate};
use crate::proof::curve::{Curve, PREC};
use crate::proof::{Checker, Enclosures, refined};
use crate::search::{Finding, nonnegative};
use crate::{Enclosure, Error, Formula, Options, Verdict, limits};

/// The work of the search for one sign.
const SIGN_WORK: u64 = 100_000_000;

/// What became of a hypothesis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Standing {
    /// It is proved.
    Proved,
    /// It is proved false.
    Fails,
    /// Neither.
    Undecided,
}

/// One condition on the base model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Hypothesis {
    /// The condition, such as `integrable in R^2`.
    pub statement: String,
    /// Whether it holds.
    pub standing: Standing,
    /// How it fails, or what stood in the way; empty if it is proved.
    pub reason: String,
}

/// What [`limit`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limit {
    /// The conditions that the result needs.
    pub hypotheses: Vec<Hypothesis>,
    /// The infimum, if every hypothesis is proved and the minimum of φ + rφ′/d was found.
    pub infimum: Option<Enclosure>,
    /// Holds a distance at which φ + rφ′/d is least.
    pub at: Option<Enclosure>,
    /// Whether the infimum has the digits asked for.
    pub reached: bool,
}

/// The infimum, over r and over all δ, K > 1 that make it valid in `dim` dimensions, of the
/// correlation (K·φ(δr) − φ(r)) / ((K − 1)·φ(0)), to `digits` significant digits.
///
/// The base model φ is first proved non-negative, non-increasing, integrable in R^d and valid in
/// R^(d+2). The infimum is then the minimum of (φ + rφ′/d)/φ(0).
///
/// ```
/// use bochner::{Formula, Options, limit};
///
/// let found = limit(&Formula::parse("1/(1 + r^2)")?, 1, 20, &Options::default())?;
/// assert_eq!(found.infimum.unwrap().to_f64(), -0.125);
/// # Ok::<(), bochner::Error>(())
/// ```
///
/// # Errors
///
/// As for [`check`](crate::check), and if φ is not positive and finite next to r = 0.
pub fn limit(base: &Formula, dim: u32, digits: u32, options: &Options) -> Result<Limit, Error> {
    if !base.is_isotropic_covariance() {
        return Err(Error::new(
            "`limit` needs an isotropic covariance, a function of the distance r alone",
        ));
    }
    let (budget, model) = (options.budget(), base.model(dim)?);
    if !(1..=limits::DIGITS).contains(&digits) {
        return Err(Error::new("the digits must be from 1 to 10,000"));
    }
    if dim + 2 > limits::DIMENSION {
        return Err(Error::new(format!(
            "the base model must be valid in R^{}, which is past the limit of 1,000 dimensions",
            dim + 2
        )));
    }
    let profile = Profile::new(&model)?;
    let variance = (profile.sill().and_then(Expr::sign))
        .filter(|sign| sign.is_gt())
        .and_then(|_| profile.value_at(&Expr::int(0)))
        .ok_or_else(|| Error::new("the base model must have a finite, positive limit as r → 0"))?;
    let fixed = match base.mentions("d") {
        true => &Formula::strict(&model.to_string())?,
        false => base,
    };
    let falling = sign(
        &profile,
        steps_down(&profile),
        (|value| -slope(value), "its slope is positive"),
        &budget,
    );
    let integrable = integrable(&profile, dim);
    // What never rises and is integrable falls to 0 from above.
    let positive = match (falling.0, integrable.0) {
        (Standing::Proved, Standing::Proved) => proved(),
        _ => sign(
            &profile,
            point_values(&profile),
            (Expr::clone, "it is negative"),
            &budget,
        ),
    };
    let valid = match verdict_within(fixed, dim + 2, &budget)? {
        Verdict::Valid(_) => proved(),
        Verdict::Invalid(proof) => (Standing::Fails, proof.reason().into()),
        undecided => (Standing::Undecided, undecided.reason().into()),
    };
    let hypotheses = [
        ("non-negative".into(), positive),
        ("non-increasing".into(), falling),
        (format!("integrable in R^{dim}"), integrable),
        (format!("valid in R^{}", dim + 2), valid),
    ]
    .map(|(statement, (standing, reason))| Hypothesis {
        statement,
        standing,
        reason,
    });
    let bits = digits * 10 / 3 + 8;
    let least = (hypotheses
        .iter()
        .all(|own| own.standing == Standing::Proved))
    .then(|| least_turned(&profile, &variance, dim, bits, &budget))
    .flatten();
    Ok(Limit {
        hypotheses: hypotheses.into(),
        reached: least
            .as_ref()
            .is_some_and(|(_, value)| value.accuracy_bits() >= i64::from(bits)),
        infimum: least
            .as_ref()
            .map(|(_, value)| Enclosure::with_any_exponent(value)),
        at: least.as_ref().map(|(at, _)| Enclosure::from_ball(at)),
    })
}

type Found = (Standing, String);

fn proved() -> Found {
    (Standing::Proved, String::new())
}

/// Whether a quantity is non-negative at 0 and at each breakpoint, which no piece holds.
fn at_points(
    profile: &Profile,
    sign_at: impl Fn(usize) -> Option<Ordering>,
    failure: &str,
) -> Found {
    let mut found = proved();
    for (index, Piece { from, .. }) in profile.pieces.iter().enumerate() {
        match sign_at(index) {
            Some(Ordering::Less) => return (Standing::Fails, format!("At r = {from} {failure}.")),
            Some(_) => {}
            None => {
                found = (
                    Standing::Undecided,
                    format!("It is not settled at r = {from}."),
                )
            }
        }
    }
    found
}

fn point_values(profile: &Profile) -> Found {
    let sign_at = |index: usize| profile.value_at(&profile.pieces[index].from)?.sign();
    at_points(profile, sign_at, "it is negative")
}

fn steps_down(profile: &Profile) -> Found {
    let fall_at = |index: usize| {
        let (piece, point) = (&profile.pieces[index], &profile.pieces[index].from);
        let value = profile.value_at(point)?;
        let after = value.compare(&piece.limit(&Place::After(point.clone()))?)?;
        let Some(earlier) = profile.pieces[..index].last() else {
            return Some(after);
        };
        Some(
            after.min(
                earlier
                    .limit(&Place::Before(point.clone()))?
                    .compare(&value)?,
            ),
        )
    };
    at_points(profile, fall_at, "it jumps up")
}

/// Whether a quantity is non-negative throughout, given what was `found` at single points: it is
/// `of` the model on each piece.
fn sign(
    profile: &Profile,
    mut found: Found,
    (of, failure): (fn(&Expr) -> Expr, &str),
    budget: &Budget,
) -> Found {
    if found.0 == Standing::Fails {
        return found;
    }
    let r = Symbol::r();
    if !profile.is_continuous() {
        found = (
            Standing::Undecided,
            "It is not shown to be continuous for r > 0.".into(),
        );
    }
    for piece in &profile.pieces {
        let (g, on) = (of(&piece.value), piece.interval());
        let negative_at = |point: &Expr| {
            let inside = (point - &on.from).is_positive()
                && on.to.as_ref().is_none_or(|to| (to - point).is_positive());
            inside && refined(&g.subs(&r, point), 8, budget).is_negative()
        };
        match budget.share(SIGN_WORK, |budget| nonnegative(&g, &r, &on, budget)) {
            Finding::Proved(proof) if Checker::new(budget).sign(&g, &r, &on, &proof).is_ok() => {}
            Finding::Negative(point) if negative_at(&Expr::from(&point)) => {
                return (
                    Standing::Fails,
                    format!("At r = {} {failure}.", Expr::from(point)),
                );
            }
            _ => {
                found = (
                    Standing::Undecided,
                    format!(
                        "The sign is not settled on the piece that starts at r = {}.",
                        on.from
                    ),
                )
            }
        }
    }
    found
}

/// A bounded model is integrable if its tail is at most a power of r below −d, and is not if
/// r^d times it stays away from 0.
fn integrable(profile: &Profile, dim: u32) -> Found {
    let (r, tail) = (Symbol::r(), &profile.pieces[profile.pieces.len() - 1].value);
    let bound = local::majorant(tail, &r, &Place::Infinity, &Angles::axis());
    let small = |term: &local::Bound| term.decay.is_some() || term.power > dim;
    if profile.is_continuous() && bound.is_some_and(|bound| bound.terms.iter().all(small)) {
        return proved();
    }
    let heavy = match local::limit(&(tail * r.expr().pow(i64::from(dim))), &r, &Place::Infinity) {
        Some(local::Limit::Finite(value)) => value.sign().is_some_and(|sign| sign.is_ne()),
        other => other.is_some(),
    };
    match heavy {
        true => (
            Standing::Fails,
            format!("It decays no faster than r^-{dim}."),
        ),
        false => (
            Standing::Undecided,
            format!("It is not shown to be bounded, with a tail below r^-{dim}."),
        ),
    }
}

/// The place and the value of the minimum of Tφ/φ(0).
fn least_turned(
    profile: &Profile,
    variance: &Expr,
    dim: u32,
    bits: u32,
    budget: &Budget,
) -> Option<(Ball, Ball)> {
    let r = Symbol::r();
    let turn = |piece: &Piece| Piece {
        value: (&piece.value + r.expr() * slope(&piece.value) / i64::from(dim)) / variance,
        ..piece.clone()
    };
    let pieces: Vec<Piece> = profile.pieces.iter().map(turn).collect();
    let Lowest::At(least) = minimum_within(&Curve::of(&Piece::join(&pieces))?, &[], budget)? else {
        return None;
    };
    if let Some(exact) = &least.exact {
        return Some((least.at, refined(exact, bits, budget)));
    }
    let holds_it = |piece: &&Piece| {
        let end = |end: &Expr| evaluate(end, PREC).re();
        end(&piece.from).is_below(&least.at)
            && piece
                .to
                .as_ref()
                .is_none_or(|to| least.at.is_below(&end(to)))
    };
    let mut found = (least.at.clone(), least.value);
    if let Some(piece) = pieces.iter().find(holds_it) {
        sharpen(
            &Enclosures::of_distance(&piece.value),
            &mut found,
            bits,
            budget,
        );
    }
    Some(found)
}

/// Interval Newton steps on the slope, which vanishes at the minimum. With m the midpoint of X,
/// that place is in m − g′(m)/g″(X), and by Taylor's formula about it, its value is in
/// g(m) − g″(X)·(X − m)²/2.
fn sharpen(
    function: &Enclosures,
    (at, value): &mut (Ball, Ball),
    bits: u32,
    budget: &Budget,
) -> Option<()> {
    let mut prec = PREC;
    while value.accuracy_bits() < i64::from(bits) && prec < 64 * (bits + PREC) {
        budget.spend(1)?;
        prec += prec / 2;
        let mid = at.with_prec(prec).mid();
        let half_curvature = function.coefficients(&at.with_prec(prec), 3)?.pop()?;
        let local = function.coefficients(&mid, 2)?;
        let image = Some(&mid - &local[1] / (&half_curvature * 2)).filter(Ball::is_finite)?;
        *at = image.intersection(at)?;
        *value = value
            .with_prec(prec)
            .intersection(&(&local[0] - half_curvature * (&*at - mid).powi(2)))?;
    }
    Some(())
}
