//! Reading a model as a sum of products of functions of different variables.

use std::collections::BTreeMap;

use super::complex::parts;
use super::marginal::is_hermitian;
use crate::formula::{Axis, Expr, Func, Node, Symbol};

const MOST_TERMS: usize = 256;
const HIGHEST_POWER: i64 = 16;
/// Up to this dimension, r² is written out where coordinates stand beside it.
const MOST_COORDINATES: u32 = 12;

/// A constant times one factor for each variable.
#[derive(Clone, Debug)]
pub(crate) struct Product {
    pub(crate) weight: Expr,
    pub(crate) factors: Vec<Expr>,
}

/// The formula in variables that are independent: r gives way to the coordinates if both occur.
pub(crate) fn independent(model: &Expr, dim: u32) -> Option<Expr> {
    let axes = model.axes();
    let has_coordinate = axes.iter().any(|axis| matches!(axis, Axis::Coordinate(_)));
    if !has_coordinate || !axes.contains(&Axis::Distance) {
        return Some(model.clone());
    }
    let squares = (1..=dim).map(|index| Axis::Coordinate(index).expr().pow(2));
    (dim <= MOST_COORDINATES).then(|| model.subs(&Symbol::r(), &Expr::sum(squares).sqrt()))
}

/// The model as a sum of products with one factor for each of `axes`, and a last factor that holds
/// the other variables. The factors of `axes` are Hermitian as far as their form shows.
pub(crate) fn products(model: &Expr, axes: &[Axis]) -> Option<Vec<Product>> {
    let slot = |axis: &Axis| {
        axes.iter()
            .position(|own| own == axis)
            .unwrap_or(axes.len())
    };
    let slot_of = |part: &Expr| {
        let slots: Vec<usize> = part.axes().iter().map(slot).collect();
        let first = slots.first().copied().unwrap_or(axes.len());
        slots.iter().all(|own| *own == first).then_some(first)
    };
    let mut terms: BTreeMap<Vec<Expr>, Expr> = BTreeMap::new();
    for term in opened(model, &slot_of)? {
        let mut slots = vec![Expr::int(1); axes.len() + 1];
        for factor in term {
            let slot = slot_of(&factor)?;
            slots[slot] = &slots[slot] * factor;
        }
        let mut choices = vec![(Expr::int(1), Vec::new())];
        for (slot, factor) in slots.iter().enumerate() {
            let (constant, shape) = without_constant(factor);
            let pieces = match axes.get(slot) {
                Some(axis) => hermitian_pieces(shape, *axis),
                None => vec![(Expr::int(1), shape)],
            };
            let extended = |(weight, factors): &(Expr, Vec<Expr>), (own, piece): &(Expr, Expr)| {
                let factors = factors.iter().chain([piece]).cloned().collect();
                (weight * own * &constant, factors)
            };
            (choices.len() <= MOST_TERMS).then_some(())?;
            choices = (choices.iter())
                .flat_map(|choice| pieces.iter().map(move |piece| extended(choice, piece)))
                .collect();
        }
        for (own, factors) in choices {
            let weight = terms.entry(factors).or_insert_with(|| Expr::int(0));
            *weight = &*weight + own;
        }
    }
    let terms = terms.into_iter().filter(|(_, weight)| !weight.vanishes());
    let terms: Vec<_> = (terms.map(|(factors, weight)| Product { weight, factors })).collect();
    (terms.len() <= MOST_TERMS).then_some(terms)
}

fn without_constant(factor: &Expr) -> (Expr, Expr) {
    let (constant, varying): (Vec<_>, Vec<_>) =
        (factor.factors().iter().cloned()).partition(Expr::is_constant);
    (Expr::product(constant), Expr::product(varying))
}

/// g as a sum of constants times Hermitian functions. The sum is g whatever `image` is.
fn hermitian_pieces(g: Expr, axis: Axis) -> Vec<(Expr, Expr)> {
    let image = g.mirrored(axis).replace(&Expr::i(), &-Expr::i());
    if image == g || parts(&g).is_none() || is_hermitian(&g, axis) {
        return vec![(Expr::int(1), g)];
    }
    let odd = if image == -&g {
        g.clone()
    } else {
        (&g - &image) / 2
    };
    let pieces = [
        (Expr::ratio(1, 2), g + image),
        (-Expr::i(), odd * Expr::i()),
    ];
    let pieces = pieces.into_iter().filter(|(_, piece)| !piece.vanishes());
    pieces.collect()
}

type Terms = Vec<Vec<Expr>>;

fn multiplied(sums: impl IntoIterator<Item = Option<Terms>>) -> Option<Terms> {
    sums.into_iter().try_fold(vec![Vec::new()], |all, sum| {
        let sum = sum.filter(|sum| all.len() * sum.len() <= 4 * MOST_TERMS)?;
        let pairs = (all.iter()).flat_map(|a| sum.iter().map(move |b| [&a[..], &b[..]].concat()));
        Some(pairs.collect())
    })
}

/// Multiplies out until each factor has a slot, and no further.
fn opened(expr: &Expr, slot_of: &impl Fn(&Expr) -> Option<usize>) -> Option<Terms> {
    if slot_of(expr).is_some() {
        return Some(vec![vec![expr.clone()]]);
    }
    let open = |part: &Expr| opened(part, slot_of);
    match expr.node() {
        Node::Add(terms) => {
            let each: Vec<Terms> = terms.iter().map(open).collect::<Option<_>>()?;
            Some(each.concat())
        }
        Node::Mul(factors) => multiplied(factors.iter().map(open)),
        Node::Pow(base, exponent) if base.is_constant() && base.is_positive() => {
            let exponent = exponent.expand();
            let factor = |term: &Expr| slot_of(term).map(|_| base.pow(term));
            let factors = exponent.terms().iter().map(factor);
            Some(vec![factors.collect::<Option<_>>()?])
        }
        Node::Pow(base, exponent) => {
            let n = (exponent.as_int()).filter(|n| (1..=HIGHEST_POWER).contains(n))?;
            let terms = open(base);
            multiplied((0..n).map(|_| terms.clone()))
        }
        Node::Call(Func::Sin | Func::Cos | Func::Sinh | Func::Cosh, _) => {
            open(&expr.with_exponentials())
        }
        Node::If(test, tested, then, otherwise) => {
            slot_of(tested)?;
            let taken = |yes: i64, value: &Expr| {
                let switch = Expr::branch(*test, tested.clone(), yes.into(), (1 - yes).into());
                multiplied([Some(vec![vec![switch]]), open(value)])
            };
            Some([taken(1, then)?, taken(0, otherwise)?].concat())
        }
        _ => None,
    }
}
