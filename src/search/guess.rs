//! Guessing what a model is made of. The checker confirms or discards each guess.

use std::collections::BTreeSet;

use super::squares::waves;
use crate::arith::Ball;
use crate::formula::local::{self, Angles, Place};
use crate::formula::{Expr, Func, Node, Piece, Profile, Program, Symbol, evaluate};
use crate::proof::{Dim, Family, Outer, descent};

/// The coefficients of r⁰ to r⁴ at the origin, where no other powers come below r⁵.
fn taylor(value: &Expr) -> Option<[Expr; 5]> {
    let known = |series: &local::Asymptotic| {
        series
            .remainder
            .as_ref()
            .is_none_or(|(order, _)| (&order.power - 4).is_positive())
    };
    let is_whole =
        |(order, _): &(local::Order, Expr)| order.power.is_integer() && order.logs.is_zero();
    let settled = |series: &local::Asymptotic| known(series) || !series.terms.iter().all(is_whole);
    let series = local::asymptotic(
        value,
        &Symbol::r(),
        (&Place::origin(), &Angles::axis()),
        settled,
    )
    .filter(known)?;
    let coefficient = |k| {
        series
            .terms
            .iter()
            .find(|(order, _)| order.equals(&local::Order::of(k)))
            .map(|term| term.1.clone())
    };
    Some([0, 1, 2, 3, 4].map(|k| coefficient(k).unwrap_or_else(|| Expr::int(0))))
}

fn simplest(value: Expr) -> Expr {
    let (factor, rest) = value.over_common_factor();
    factor * rest
}

/// The single piece of a model that is 0 beyond it.
pub(super) fn compact(profile: &Profile) -> Option<&Piece> {
    match profile.pieces.as_slice() {
        [first, last] if last.value.vanishes() => Some(first),
        _ => None,
    }
}

/// Whether a sample lies outside −C(0)/d ≤ C(r) ≤ C(0), as that of no covariance does.
pub(super) fn breaks_bounds(profile: &Profile, dim: Dim) -> bool {
    let Some(sill) = profile.sill().map(|sill| evaluate(sill, 96).re()) else {
        return true;
    };
    let floor = dim
        .finite()
        .map_or_else(|| Ball::zero(96), |d| -&sill / i64::from(d));
    let program = Program::new(&profile.expr, &[Symbol::r()]);
    (-8..=10).any(|k| {
        let value = program.real(&[Ball::from_int(3, 96).powi(k) * 7 / 8]);
        sill.is_below(&value) || value.is_below(&floor)
    })
}

/// −φ′/r, with the common factor of each piece taken out.
pub(super) fn lowered(profile: &Profile) -> Option<Expr> {
    let lower = |piece: &Piece| Piece {
        value: simplest(descent(&piece.value)),
        ..piece.clone()
    };
    (profile.expr.size() < 2_000)
        .then(|| Piece::join(&profile.pieces.iter().map(lower).collect::<Vec<_>>()))
}

/// The members of the classical families that agree with the model at the origin, with scales.
pub(crate) fn families(profile: &Profile) -> Vec<(Family, Expr)> {
    let Some(piece) = compact(profile) else {
        return profile.single().and_then(bessel).into_iter().collect();
    };
    let (Some([c0, c1, _, c3, _]), Some(scale)) = (taylor(&piece.value), &piece.to) else {
        return Vec::new();
    };
    let askey = Family::Askey(simplest(-&c1 * scale / c0));
    let ball = Family::Ball(simplest(-c3 / c1 * scale.pow(2) * 6 + 1));
    vec![(askey, scale.clone()), (ball, scale.clone())]
}

fn oscillates(value: &Expr) -> bool {
    value.any(&|part| {
        matches!(
            part.node(),
            Node::Call(Func::Sin | Func::Cos | Func::Sinc | Func::BesselJ, _)
        )
    })
}

/// The Bessel model is 1 − x²/(4(ν+1)) + x⁴/(32(ν+1)(ν+2)) − ….
fn bessel(value: &Expr) -> Option<(Family, Expr)> {
    // With an unknown order the series does not simplify, so the call is read instead.
    if value.has_unknown() {
        return value
            .factors()
            .iter()
            .find_map(|factor| match factor.node() {
                Node::Call(Func::BesselJ, args) => Some((
                    Family::Bessel(args[0].clone()),
                    args[1].as_monomial(&Symbol::r())?.0.recip(),
                )),
                _ => None,
            });
    }
    let [c0, _, c2, _, c4] = oscillates(value).then(|| taylor(value))??;
    let q = simplest(&c4 * &c0 * 2 / c2.pow(2));
    let above = simplest(&q / (-&q + 1));
    Some((
        Family::Bessel(&above - 1),
        simplest(-c0 / (c2 * above * 4)).sqrt(),
    ))
}

/// Ways to read a function of x as weight·outer(inner), by the function that it ends with.
pub(super) fn power_series(function: &Expr, x: &Symbol) -> Vec<(Expr, Outer, Expr)> {
    let (offset, varying) = function.split_terms(x);
    let (weight, shape) = varying.split_factors(x);
    let mut found = Vec::new();
    match shape.node() {
        Node::Call(Func::Log, args) => found.push((
            -&weight,
            Outer::Log,
            -&args[0] * (&offset / &weight).exp() + 1,
        )),
        Node::Pow(base, alpha) if !offset.is_zero() && alpha.is_constant() => {
            let inner = -base * (-&weight / &offset).pow(alpha.recip()) + 1;
            found.push((offset.clone(), Outer::Root(alpha.clone()), inner));
        }
        Node::Call(func, args) if offset.is_zero() => {
            let outers = [
                (Func::Sinh, Outer::Sinh),
                (Func::Cosh, Outer::Cosh),
                (Func::Tan, Outer::Tan),
                (Func::Asin, Outer::Asin),
            ];
            let outer = outers.into_iter().find(|(own, _)| own == func);
            found.extend(outer.map(|(_, outer)| (weight.clone(), outer, args[0].clone())));
        }
        _ => {}
    }
    found
}

/// Ways to read a model as weight·outer(inner).
pub(super) fn series(profile: &Profile) -> Vec<(Expr, Outer, Expr)> {
    let r = Symbol::r();
    let (offset, varying) = profile.expr.split_terms(&r);
    let (weight, shape) = varying.split_factors(&r);
    let mut found = power_series(&profile.expr, &r);
    let powers: Vec<(Expr, Expr)> = shape.factors().iter().map(Expr::as_power).collect();
    let whole = powers
        .iter()
        .filter_map(|(_, n)| u32::try_from(n.as_int()?).ok())
        .min();
    if let Some(n) = whole.filter(|n| *n > 1 && offset.is_zero()) {
        let root = Expr::product(
            powers
                .iter()
                .map(|(base, own)| base.pow(own / i64::from(n))),
        );
        found.push((weight, Outer::Power(n), root));
    } else if let (Some(value), Some(sill)) = (profile.single(), profile.sill())
        && let Some((Family::Bessel(nu), scale)) = bessel(&value.sqrt())
    {
        // A square that was multiplied out, such as (1 − cos r)/r².
        let x = r.expr() / scale;
        let root = (&nu + 1).gamma() * Func::BesselJ.of([nu.clone(), x.clone()]) / (x / 2).pow(nu);
        found.push((sill.clone(), Outer::Power(2), root));
    }
    found
}

/// A polynomial in sines and cosines of r, as a sum of single cosines and sines.
pub(super) fn linearised(value: &Expr) -> Option<Expr> {
    let r = Symbol::r();
    let all = oscillates(value).then(|| waves(value, &r))??;
    let real = all
        .iter()
        .map(|wave| Some(wave.parts(&r).filter(|_| wave.power.is_zero())?[0].clone()));
    Some(Expr::sum(real.collect::<Option<Vec<_>>>()?))
}

/// Ways to read a model as outer(√γ), as (outer, γ), for a γ that oscillates or has pieces.
pub(super) fn variograms(model: &Expr) -> Vec<(Expr, Expr)> {
    let (r, u) = (Symbol::r(), Symbol::generated("u'"));
    let mut inner = BTreeSet::new();
    model.visit(&mut |part| {
        if part != model && (oscillates(part) || part.any(&Expr::is_switch)) {
            inner.insert((part.size(), part.clone()));
        }
    });
    let readings = |part: &Expr| {
        let outer = model.replace(part, &u.expr());
        let start = Profile::new(part)
            .ok()
            .filter(|_| !outer.has(&r))?
            .sill()?
            .clone();
        let linear = [1, -1].map(|side| {
            (
                outer.subs(&u, &(r.expr().pow(2) * side + &start)),
                (part - &start) * side,
            )
        });
        let root = (start.is_zero() && part.is_nonnegative())
            .then(|| (outer.subs(&u, &r.expr()), part.pow(2)));
        Some(linear.into_iter().chain(root))
    };
    inner
        .iter()
        .take(12)
        .filter_map(|(_, part)| readings(part))
        .flatten()
        .collect()
}

/// ψ with ψ + rψ′/d equal to the model, sought as a polynomial times the model's other factors.
pub(super) fn turning_bands_base(profile: &Profile, dim: u32) -> Option<Expr> {
    let r = Symbol::r();
    let piece = compact(profile).or_else(|| profile.single().map(|_| &profile.pieces[0]))?;
    let is_power_sum = |part: &Expr| {
        part.collect(&r)
            .keys()
            .all(|key| key.as_power_of(&r).is_some())
    };
    let (factor, rest) = piece.value.over_common_factor();
    let decay = rest
        .terms()
        .first()?
        .factors()
        .iter()
        .find(|own| own.as_power().0 == Expr::e())
        .cloned();
    let core = factor * decay.unwrap_or_else(|| Expr::int(1));
    let bases = core
        .factors()
        .iter()
        .map(|own| own.as_power().0)
        .filter(|base| base.terms().len() > 1 && base.has(&r));
    let raised = &core * Expr::product(bases);
    let over_core = |value: &Expr| {
        let (factor, rest) =
            Expr::sum(value.terms().iter().map(|term| term / &core)).over_common_factor();
        Some((factor * rest).expand()).filter(is_power_sum)
    };
    let lowest = |value: &Expr| {
        let terms = value
            .collect(&r)
            .into_iter()
            .filter_map(|(part, c)| Some((part.as_power_of(&r)?.as_rational()?.clone(), c)));
        terms.min_by(|a, b| a.0.cmp(&b.0))
    };
    let (mut residual, mut multiplier) = (over_core(&piece.value)?, Expr::int(0));
    // No term of the multiplier has an image of lower degree than its own.
    let degree = residual
        .collect(&r)
        .into_keys()
        .filter_map(|part| part.as_power_of(&r)?.as_rational().cloned())
        .max()?;
    for _ in 0..24 {
        let Some((power, coefficient)) = lowest(&residual) else {
            let base = Piece {
                value: multiplier * raised,
                ..piece.clone()
            };
            return Some(Piece::join(&[base]));
        };
        if power > degree {
            return None;
        }
        let trial = &raised * r.expr().pow(&power);
        let image = over_core(&(trial.diff(&r) * r.expr() / i64::from(dim) + trial).expand())?;
        let weight = coefficient / lowest(&image).filter(|(own, _)| *own == power)?.1;
        residual = (residual - &weight * image).expand();
        multiplier = multiplier + weight * r.expr().pow(power);
    }
    None
}

/// (ψ, K, δ) with the model equal to Kψ(δr) − ψ(r), where ψ gathers the terms that are subtracted.
pub(super) fn rescalings(model: &Expr) -> Option<(Expr, Expr, Expr)> {
    let r = Symbol::r();
    let (minus, plus): (Vec<_>, Vec<_>) = model
        .terms()
        .iter()
        .cloned()
        .partition(|term| (-term.split_factors(&r).0).is_positive());
    let base = -Expr::sum(minus);
    let (weight, ratio) = rescaling(&base, &Expr::sum(plus))?;
    Some((base, weight, ratio))
}

/// (K, δ) such that `scaled` may be K·base(δr), by their first two terms at the origin.
pub(super) fn rescaling(base: &Expr, scaled: &Expr) -> Option<(Expr, Expr)> {
    let r = Symbol::r();
    let (base, scaled) = (Profile::new(base).ok()?, Profile::new(scaled).ok()?);
    let weight = simplest(scaled.sill()? / base.sill()?);
    let first_term = |profile: &Profile| {
        let value = &profile.pieces[0].value / profile.sill()? - 1;
        let series = local::asymptotic(&value, &r, (&Place::origin(), &Angles::axis()), |series| {
            !series.terms.is_empty()
        });
        series?.terms.into_iter().next()
    };
    let ((order, own), (_, other)) = (first_term(&base)?, first_term(&scaled)?);
    Some((weight, simplest(other / own).pow(order.power.recip())))
}

/// (ψ, s) with the model equal to ψ(r/s), where that rids it of a scale such as 1 + √2 or sin 1,
/// whose square and root algebra does not bring back together.
pub(super) fn unscaled(model: &Expr) -> Option<(Expr, Expr)> {
    let r = Symbol::r();
    let collected = model.rewrite(&|part| {
        let is_linear = |term: &&Expr| term.split_factors(&r).1 == r.expr();
        let (linear, others): (Vec<_>, Vec<_>) = part.terms().iter().partition(is_linear);
        let rate = || Expr::sum(linear.iter().map(|term| term.split_factors(&r).0));
        (linear.len() > 1).then(|| rate() * r.expr() + Expr::sum(others.into_iter().cloned()))
    });
    let rate = awkward_rates(&collected).pop_first()?;
    let scale = rate.abs().recip();
    let base = collected.subs(&r, &(r.expr() * &scale));
    awkward_rates(&base).is_empty().then_some((base, scale))
}

/// Each c of a part c·r that holds a sum or a call.
fn awkward_rates(model: &Expr) -> BTreeSet<Expr> {
    let (r, mut rates) = (Symbol::r(), BTreeSet::new());
    let is_awkward = |part: &Expr| matches!(part.node(), Node::Add(_) | Node::Call(..));
    model.visit(&mut |part| {
        if part.factors().contains(&r.expr()) {
            let (rate, shape) = part.split_factors(&r);
            if shape == r.expr() && rate.any(&is_awkward) && !rate.has_unknown() {
                rates.insert(rate);
            }
        }
    });
    rates
}

/// The factors of a model but for constants and powers of r. An exponential gives one for each term
/// of its exponent, and a compact support is a factor of its own.
pub(super) fn factors(profile: &Profile) -> Vec<Expr> {
    let r = Symbol::r();
    let mut all = Vec::new();
    let mut value = profile.expr.clone();
    if let Some(piece) =
        compact(profile).filter(|_| matches!(value.split_factors(&r).1.node(), Node::If(..)))
    {
        all.push(Piece::join(&[Piece {
            value: Expr::int(1),
            ..piece.clone()
        }]));
        value = piece.value.clone();
    }
    for factor in value.split_factors(&r).1.factors() {
        match factor.as_power() {
            (base, _) if base == r.expr() => {}
            (base, exponent) if base == Expr::e() => {
                all.extend(exponent.terms().iter().map(Expr::exp))
            }
            _ => all.push(factor.clone()),
        }
    }
    all
}

/// The product, divided by its leading term at the origin.
pub(super) fn normalised(factors: impl IntoIterator<Item = Expr>) -> Option<Expr> {
    let (r, product) = (Symbol::r(), Expr::product(factors));
    let first = Piece::split(&product).swap_remove(0).value;
    let series = local::asymptotic(&first, &r, (&Place::origin(), &Angles::axis()), |series| {
        !series.terms.is_empty()
    })?;
    let (order, coefficient) = series.terms.first()?;
    Some(product / (coefficient * r.expr().pow(&order.power)))
}
