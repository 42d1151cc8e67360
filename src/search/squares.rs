//! Taking squares out of a function, which removes the double zeros that no cover can pass.

use std::cmp::Ordering;

use rug::{Integer, Rational};

use crate::arith::Polynomial;
use crate::formula::{Expr, Func, Node, Symbol};

/// Longer functions are not multiplied out.
const LARGEST_SIZE: u32 = 3_000;
const MOST_TERMS: usize = 64;

fn has_high_power(g: &Expr) -> bool {
    g.any(&|part| matches!(part.node(), Node::Pow(_, n) if n.as_rational().is_some_and(|n| *n.as_abs() > 40)))
}

/// (factor, rest) with a non-negative factor, and a rest that is a sum.
fn numerator(g: &Expr) -> Option<(Expr, Expr)> {
    (g.size() <= LARGEST_SIZE && !has_high_power(g))
        .then(|| g.over_common_factor())
        .filter(|(factor, _)| factor.is_nonnegative())
}

/// Where g is a positive factor times a polynomial in a power or an exponential of x, and that has
/// repeated factors: the non-negative part and the rest.
pub(super) fn repeated_factors(g: &Expr, x: &Symbol) -> Option<[Expr; 2]> {
    let (factor, rest) = numerator(g)?;
    let terms: Vec<(Expr, Expr)> = rest.collect(x).into_iter().collect();
    let (first, weight) = terms.first().filter(|(part, _)| part.is_positive())?;
    // Each part over the first must be a rational power of one function.
    let logs: Vec<Expr> = terms
        .iter()
        .map(|(part, _)| (part / first).log().expand())
        .collect();
    let unit = logs.get(1)?;
    let powers: Vec<Rational> = logs
        .iter()
        .map(|log| (log / unit).as_rational().cloned())
        .collect::<Option<_>>()?;
    let denominator = powers
        .iter()
        .fold(Integer::from(1), |all, power| all.lcm(power.denom()));
    let least = powers.iter().min()?;
    let mut coefficients = Vec::new();
    for (power, (_, coefficient)) in powers.iter().zip(&terms) {
        let degree = (Rational::from(power - least) * &denominator)
            .numer()
            .to_usize()
            .filter(|n| *n <= 600)?;
        coefficients.resize(coefficients.len().max(degree + 1), Rational::new());
        coefficients[degree] = (coefficient / weight).as_rational()?.clone();
    }
    let u = (unit / Rational::from(denominator)).exp();
    let mut single = vec![weight * coefficients.last()?];
    let mut squares = vec![factor, first * (unit * least).exp()];
    for (part, multiplicity) in Polynomial::new(&coefficients)?.factors() {
        let own = part.coefficients();
        single.push(Expr::from(own.last()?).pow(-i64::from(multiplicity)));
        let value = Expr::polynomial(own.into_iter().map(Expr::from), &u);
        squares.extend((multiplicity > 1).then(|| value.pow(i64::from(multiplicity / 2 * 2))));
        single.extend((multiplicity % 2 == 1).then_some(value));
    }
    (squares.len() > 2).then(|| [Expr::product(squares), Expr::product(single).expand()])
}

/// The real and imaginary parts of a constant whose terms are real or imaginary.
fn parts(constant: &Expr) -> Option<[Expr; 2]> {
    let (real, imaginary): (Vec<_>, Vec<_>) = constant
        .expand()
        .terms()
        .iter()
        .cloned()
        .partition(Expr::is_real);
    let imaginary = (Expr::sum(imaginary) / Expr::i()).expand();
    imaginary.is_real().then(|| [Expr::sum(real), imaginary])
}

/// coefficient·x^power·exp(i·frequency·x).
pub(super) struct Wave {
    pub(super) coefficient: Expr,
    pub(super) power: Expr,
    pub(super) frequency: Expr,
}

/// The terms of a polynomial in x and in its sines and cosines.
pub(super) fn waves(g: &Expr, x: &Symbol) -> Option<Vec<Wave>> {
    let wave = |(part, coefficient): (Expr, Expr)| {
        let (turns, powers): (Vec<_>, Vec<_>) = part
            .factors()
            .iter()
            .cloned()
            .partition(|factor| factor.as_power().0 == Expr::e());
        let frequency = (Expr::sum(turns.iter().map(|turn| turn.as_power().1))
            / (Expr::i() * x.expr()))
        .expand();
        let power = Expr::product(powers).as_power_of(x)?;
        (frequency.is_constant() && frequency.is_real()).then_some(Wave {
            coefficient,
            power,
            frequency,
        })
    };
    g.with_exponentials()
        .collect(x)
        .into_iter()
        .map(wave)
        .collect()
}

impl Wave {
    fn expr(&self, x: &Symbol) -> Expr {
        &self.coefficient
            * x.expr().pow(&self.power)
            * (Expr::i() * &self.frequency * x.expr()).exp()
    }

    /// The real and imaginary parts, in sines and cosines.
    pub(super) fn parts(&self, x: &Symbol) -> Option<[Expr; 2]> {
        let ([a, b], angle) = (parts(&self.coefficient)?, &self.frequency * x.expr());
        let size = x.expr().pow(&self.power);
        Some(
            [
                (&a * angle.cos() - &b * angle.sin()) * &size,
                (a * angle.sin() + b * angle.cos()) * size,
            ]
            .map(|part| part.expand()),
        )
    }
}

fn leading_wave(g: &Expr, x: &Symbol) -> Option<Wave> {
    let order = |a: &Expr, b: &Expr| (a - b).sign().unwrap_or(Ordering::Equal);
    waves(g, x)?
        .into_iter()
        .max_by(|a, b| order(&a.frequency, &b.frequency).then(order(&a.power, &b.power)))
}

/// Where g is a non-negative factor times the squared modulus of a sum of waves, as the density of
/// a self-convolution is: that product, and 1. The root is found by long division.
pub(super) fn trigonometric_square(g: &Expr, x: &Symbol) -> Option<[Expr; 2]> {
    let oscillates =
        g.any(&|part| matches!(part.node(), Node::Call(Func::Sin | Func::Cos, _)) && part.has(x));
    let (factor, rest) = numerator(g).filter(|_| oscillates)?;
    let lead = leading_wave(&rest, x)?;
    let [a, b] = parts(&lead.coefficient)?;
    let norm = (a.pow(2) + b.pow(2)).expand();
    let monic = (rest.with_exponentials() * (a - Expr::i() * b) / &norm).expand();
    let first = Wave {
        coefficient: Expr::int(1),
        power: &lead.power / 2,
        frequency: &lead.frequency / 2,
    };
    let mut root = first.expr(x);
    for _ in 0..MOST_TERMS {
        let remainder = (&monic - root.pow(2)).expand();
        if remainder.is_zero() {
            let split: Vec<[Expr; 2]> = waves(&root, x)?
                .iter()
                .map(|wave| wave.parts(x))
                .collect::<Option<_>>()?;
            let square = |k: usize| Expr::sum(split.iter().map(|pair| pair[k].clone())).pow(2);
            return Some([factor * norm.sqrt() * (square(0) + square(1)), Expr::int(1)]);
        }
        let next = leading_wave(&remainder, x)
            .filter(|next| (&next.power - &first.power).is_nonnegative())?;
        if (-&next.frequency).is_positive() {
            return None;
        }
        root = root + (next.expr(x) / (first.expr(x) * 2)).expand();
    }
    None
}
