//! Guessing what a function of the lag is made of. The checker confirms or discards each guess.

use std::collections::{BTreeMap, BTreeSet};

use super::screen::at_origin;
use crate::formula::quadratic::{Quadratic, linear_form, split_weight};
use crate::formula::{Axis, Expr, Func, Node, Symbol, without_maximum};
use crate::search::subsets::{chosen, subsets};

/// No more readings of one kind are tried.
const MOST_READINGS: usize = 12;

/// The varying subexpressions, smallest first.
pub(super) fn subexpressions(goal: &Expr) -> Vec<Expr> {
    let mut all = BTreeSet::new();
    goal.visit(&mut |part| {
        if !part.is_constant() {
            all.insert((part.size(), part.clone()));
        }
    });
    all.into_iter().map(|(_, part)| part).collect()
}

/// The sum of the terms that vary.
pub(super) fn varying(sum: &Expr) -> Expr {
    Expr::sum(
        sum.terms()
            .iter()
            .filter(|term| !term.is_constant())
            .cloned(),
    )
}

/// The varying factors.
pub(super) fn factors(goal: &Expr) -> Vec<Expr> {
    all_factors(goal).filter(|own| !own.is_constant()).collect()
}

/// The factors, of which an exponential gives one for each term of its exponent.
pub(super) fn all_factors(goal: &Expr) -> impl Iterator<Item = Expr> {
    let open = |factor: &Expr| match factor.as_power() {
        (base, exponent) if base.is_constant() && base.is_positive() => {
            let opened = if exponent.axes().len() > 1 {
                distributed(&exponent)
            } else {
                exponent
            };
            opened.terms().iter().map(|term| base.pow(term)).collect()
        }
        _ => vec![factor.clone()],
    };
    goal.factors().iter().flat_map(open)
}

/// A sum in which each constant has been multiplied into a bracket that it stands before.
pub(super) fn distributed(sum: &Expr) -> Expr {
    Expr::sum(sum.terms().iter().map(|term| match split_weight(term) {
        (weight, rest) if rest.terms().len() > 1 => {
            Expr::sum(distributed(&rest).terms().iter().map(|own| own * &weight))
        }
        _ => term.clone(),
    }))
}

/// The function with each `if` on the sign of a variable written by its modulus, where it is even in
/// that variable, and with a maximum of two moduli as a sum.
pub(super) fn tidied(goal: &Expr) -> Expr {
    let p = Symbol::generated("p'").into_positive();
    let fold = |goal: Expr, axis: Axis| {
        let tests_sign = |part: &Expr| matches!(part.node(), Node::If(_, tested, ..) if linear_form(tested).is_some() && tested.axes() == [axis]);
        let folded = goal.any(&tests_sign).then(|| {
            goal.on_side(&axis.symbol(), &p.expr())
                .subs(&p, &axis.expr().abs())
        });
        folded
            .filter(|folded| folded.is_same_function(&goal, None))
            .unwrap_or(goal)
    };
    goal.axes()
        .into_iter()
        .fold(goal.rewrite(&without_maximum), fold)
}

/// The function with these variables at 0.
pub(super) fn without(goal: &Expr, axes: &[Axis]) -> Option<Expr> {
    goal.at_zero(axes)
}

/// The function along one variable at this multiple of r, with the others at 0.
fn along(goal: &Expr, axis: Axis, scale: &Expr) -> Option<Expr> {
    let p = Symbol::generated("p'").into_positive();
    let follows = |other: &Axis| *other == axis || (*other == Axis::Distance && axis != Axis::Time);
    let mut resting = goal.axes();
    resting.retain(|other| !follows(other));
    let rested = without(goal, &resting)?;
    // The tests of the variable are kept, since they may make a nugget.
    let moved = rested.at_axes(&|_| p.expr() * scale);
    Some(moved.subs(&p, &Symbol::r().expr())).filter(|moved| !moved.is_undefined())
}

/// The quadratic forms of which the goal may be a function.
pub(super) fn squares(goal: &Expr) -> Vec<Expr> {
    let axes = goal.axes();
    if let [axis] = axes[..] {
        return vec![axis.expr().pow(2)];
    }
    let mut found = Vec::new();
    for part in subexpressions(goal)
        .iter()
        .filter(|part| part.axes() == axes)
    {
        let core = split_weight(&varying(part)).1;
        if linear_form(&core).is_some() {
            found.push(core.pow(2));
        } else {
            let is_semidefinite = |square: &Expr| {
                Quadratic::new(square).is_some_and(|form| form.positive_axis().is_some())
            };
            found.extend([core.clone(), -core].into_iter().find(is_semidefinite));
        }
    }
    found.truncate(MOST_READINGS);
    found
}

/// φ such that the goal may be φ(√square).
pub(super) fn profile(goal: &Expr, square: &Expr) -> Option<Expr> {
    let (axis, weight) = Quadratic::new(square)?.positive_axis()?;
    along(goal, axis, &weight.sqrt().recip())
}

/// Ways to read the goal as base(form), as (form, base), with the base a function of x1.
pub(super) fn lines(goal: &Expr) -> Vec<(Expr, Expr)> {
    let (axes, x1) = (goal.axes(), Axis::Coordinate(1).expr());
    let reading = |part: &Expr| {
        let core = split_weight(&varying(part)).1;
        let form = [core.clone(), (core / Expr::i()).expand()]
            .into_iter()
            .find(|form| linear_form(form).is_some())?;
        let (axis, weight) = linear_form(&form)?.swap_remove(0);
        let base = goal.at_axes(&|own| {
            if own == axis {
                &x1 / &weight
            } else {
                Expr::int(0)
            }
        });
        Some((form, base))
    };
    let parts = subexpressions(goal)
        .into_iter()
        .filter(|part| part.axes() == axes);
    parts.filter_map(|part| reading(&part)).take(2).collect()
}

/// Puts a value for each multiple of an atom.
fn replace_atoms(goal: &Expr, values: &BTreeMap<Expr, Expr>) -> Expr {
    let (weight, atom) = split_weight(goal);
    match values.get(&atom) {
        Some(value) => weight * value,
        None if goal.is_constant() => goal.clone(),
        None => goal.map(|child| replace_atoms(child, values)),
    }
}

/// The goal as outer(inner), where `outer` is a function of r.
pub(super) struct Nesting {
    pub(super) outer: Expr,
    pub(super) inner: Expr,
}

/// Ways to read the goal as a function of one of its parts. Here r stands for any real number.
pub(super) fn nestings(goal: &Expr) -> Vec<(Expr, Expr)> {
    let (axes, u) = (goal.axes(), Symbol::generated("u'").expr());
    let mut seen = BTreeSet::new();
    let reading = |part: Expr| {
        let inner = split_weight(&varying(&part)).1;
        (inner != split_weight(&varying(goal)).1 && seen.insert(inner.clone())).then_some(())?;
        let atom = |(k, term): (usize, &Expr)| {
            let (weight, atom) = split_weight(term);
            (atom, if k == 0 { &u / weight } else { Expr::int(0) })
        };
        let terms = varying(&inner);
        let mut values: BTreeMap<Expr, Expr> = terms.terms().iter().enumerate().map(atom).collect();
        values.insert(inner.clone(), u.clone());
        let outer = replace_atoms(goal, &values);
        (outer.axes().is_empty() && !outer.is_constant()).then_some((outer, inner))
    };
    let parts = subexpressions(goal)
        .into_iter()
        .filter(|part| part.axes() == axes);
    parts.filter_map(reading).take(MOST_READINGS).collect()
}

/// Ways to read the goal as outer(√γ), with γ(0) = 0.
pub(super) fn of_variograms(goal: &Expr) -> Vec<Nesting> {
    let (u, r) = (Symbol::generated("u'"), Symbol::r().expr());
    let readings = |(outer, inner): (Expr, Expr)| {
        let start = at_origin(&inner)?;
        let linear = [1, -1].map(|side| Nesting {
            outer: outer.subs(&u, &(r.pow(2) * side + &start)),
            inner: (&inner - &start) * side,
        });
        // A modulus may be the root of a variogram, as |sin t| is.
        let is_modulus = matches!(inner.node(), Node::Call(Func::Abs, _)) && start.is_zero();
        let root = is_modulus.then(|| Nesting {
            outer: outer.subs(&u, &r),
            inner: inner.pow(2),
        });
        Some(root.into_iter().chain(linear))
    };
    let radial = squares(goal).into_iter().filter_map(|square| {
        Some(Nesting {
            outer: profile(goal, &square)?,
            inner: square,
        })
    });
    radial
        .chain(nestings(goal).into_iter().filter_map(readings).flatten())
        .collect()
}

/// The terms of a sum, and then the sums of those that share variables.
pub(super) fn summands(goal: &Expr) -> [Vec<Expr>; 2] {
    let terms = distributed(goal).terms().to_vec();
    let groups = unrelated(&terms).into_iter().map(Expr::sum).collect();
    [terms, groups]
}

/// The parts, gathered into groups that share no variable.
pub(super) fn unrelated(parts: &[Expr]) -> Vec<Vec<Expr>> {
    let mut groups: Vec<(BTreeSet<Axis>, Vec<Expr>)> = Vec::new();
    for part in parts {
        let mut own = (
            part.axes().into_iter().collect::<BTreeSet<_>>(),
            vec![part.clone()],
        );
        let (meeting, apart): (Vec<_>, Vec<_>) = groups
            .into_iter()
            .partition(|(axes, _)| !axes.is_disjoint(&own.0));
        for (axes, members) in meeting {
            own.0.extend(axes);
            own.1.extend(members);
        }
        groups = apart;
        groups.push(own);
    }
    groups.into_iter().map(|(_, members)| members).collect()
}

/// The ways to part a few things in two, the smaller part first and holding the thing `member`.
pub(super) fn halves(parts: &[Expr], member: usize) -> Vec<[Vec<Expr>; 2]> {
    let chosen = |mask: u32| chosen(parts, mask).collect();
    let masks = subsets(parts.len(), member).into_iter();
    masks.map(|mask| [chosen(mask), chosen(!mask)]).collect()
}

/// Whether each term is a product of functions of one variable.
pub(super) fn is_separated(sum: &Expr) -> bool {
    sum.terms()
        .iter()
        .flat_map(factors)
        .all(|factor| factor.axes().len() < 2)
}
