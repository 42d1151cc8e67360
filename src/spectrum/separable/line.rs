//! Transform pairs on the whole line, with g(x) = ∫ exp(iωx) f(ω) dω.

use super::complex::{parts, tidy};
use crate::formula::values::grouped;
use crate::formula::{Expr, Func, Node, Symbol};

/// The highest power of x, and the highest degree of a denominator.
const HIGHEST_POWER: i64 = 32;

/// The transform of a term: an atom at 0, and f(w) and f(−w) for w > 0.
pub(super) struct Pair {
    pub(super) atom: Expr,
    pub(super) sides: [Expr; 2],
}

/// g as Σ exp(iβx)·Σ terms, by increasing β. `None` if two of those cannot be told apart.
pub(super) fn by_carrier(g: &Expr, x: &Symbol) -> Option<Vec<(Expr, Vec<Expr>)>> {
    let wave = Expr::i() * x.expr();
    let mut terms = Vec::new();
    for (part, weight) in with_waves(g).with_factored_bases(x).collect(x) {
        let mut powers = part.factors().iter().map(Expr::as_power);
        let exponent = powers.find(|(base, _)| *base == Expr::e());
        let rates = (exponent.iter().flat_map(|(_, exponent)| exponent.terms()))
            .map(|term| term / &wave)
            .filter(|rate| rate.is_constant() && rate.is_real());
        let beta = Expr::sum(rates);
        let term = part * (-&beta * &wave).expand().exp() * weight;
        terms.push((beta.plainest(), term));
    }
    grouped(terms, Expr::compare)
}

/// Writes as exponentials the sines and cosines in which g is a polynomial.
fn with_waves(g: &Expr) -> Expr {
    match g.node() {
        Node::Add(_) | Node::Mul(_) => g.map(with_waves),
        Node::Pow(base, n) if n.as_int().is_some_and(|n| n > 0) => with_waves(base).pow(n),
        Node::Call(Func::Sin | Func::Cos | Func::Sinc, _) if !g.any(&Expr::is_switch) => {
            g.with_exponentials()
        }
        _ => g.clone(),
    }
}

/// The real part of a term's transform, where the table has it.
pub(super) fn transform(term: &Expr, x: &Symbol) -> Option<Pair> {
    let (weight, shape) = term.split_factors(x);
    let (powers, others): (Vec<_>, Vec<_>) =
        (shape.factors().iter()).partition(|factor| factor.as_power_of(x).is_some());
    let k = Expr::sum(powers.iter().filter_map(|factor| factor.as_power_of(x))).as_int()?;
    (-HIGHEST_POWER..=HIGHEST_POWER)
        .contains(&k)
        .then_some(())?;
    let others: Vec<_> = others.into_iter().map(upright).collect();
    let pair = match others.as_slice() {
        [(base, exponent)] if *base == Expr::e() => times_power(gaussian(exponent, x)?, k)?,
        [(base, exponent)] if !exponent.is_integer() && (-exponent - k).is_positive() => {
            times_power(gamma(base, &-exponent, x)?, k)?
        }
        _ => rational(k, &others, x)?,
    };
    let real = |value: &Expr| parts(&(value * &weight).expand()).map(|[re, _]| re.expand());
    Some(Pair {
        atom: real(&pair.atom)?,
        sides: [real(&pair.sides[0])?, real(&pair.sides[1])?],
    })
}

/// A base and an exponent, with (1/z)^p read as z^−p. They are equal where Re z > 0, which the
/// table asks of any base with a fractional exponent.
fn upright(factor: &Expr) -> (Expr, Expr) {
    let (base, exponent) = factor.as_power();
    let divides = |part: &Expr| !part.is_constant() && part.as_power().1.as_int() == Some(-1);
    match base.factors().iter().any(divides) {
        true => (base.recip(), -exponent),
        false => (base, exponent),
    }
}

/// ω on each side.
fn frequencies() -> [Expr; 2] {
    [Symbol::w().expr(), -Symbol::w().expr()]
}

/// Each factor x is a derivative i·d/dω, of a density that is continuous until the last.
fn times_power([above, below]: [Expr; 2], k: i64) -> Option<Pair> {
    let side = |f: Expr, sign: i64| {
        (0..k).fold(f, |f, _| (f.diff(&Symbol::w()) * Expr::i() * sign).expand())
    };
    (k >= 0).then(|| Pair {
        atom: Expr::int(0),
        sides: [side(above, 1), side(below, -1)],
    })
}

/// exp(c + bx − ax²), with Re a > 0, has the density (4πa)^(−1/2) exp(c + (b − iω)²/4a).
fn gaussian(exponent: &Expr, x: &Symbol) -> Option<[Expr; 2]> {
    let [c, b, a] = <[Expr; 3]>::try_from(exponent.coefficients(x)?).ok()?;
    let a = -a;
    parts(&a)?[0].is_positive().then_some(())?;
    let inverse = tidy(&(&a * 4).recip())?;
    Some(frequencies().map(|omega| {
        let exponent = &c + (&b - Expr::i() * omega).pow(2) * &inverse;
        exponent.expand().exp() / (a.sqrt() * Expr::pi().sqrt() * 2)
    }))
}

/// (a − isx)^−p = ∫ u^(p−1) exp(−au + isxu) du / Γ(p) over u > 0, for Re a > 0; and ω = su.
fn gamma(base: &Expr, p: &Expr, x: &Symbol) -> Option<[Expr; 2]> {
    let [a, slope] = <[Expr; 2]>::try_from(base.coefficients(x)?).ok()?;
    let s = (slope * Expr::i()).expand();
    let side = s.sign().filter(|sign| sign.is_ne())?;
    (p.is_constant() && p.is_positive() && parts(&a)?[0].is_positive()).then_some(())?;
    let size = if side.is_gt() { s } else { -s };
    let u = Symbol::w().expr() / &size;
    let density = u.pow(p - 1) * (-a * u).exp() / (size * p.gamma());
    let mut sides = [Expr::int(0), Expr::int(0)];
    sides[usize::from(side.is_lt())] = density;
    Some(sides)
}

/// x^k over powers of polynomials, by residues: f(ω) = ∓i·Σ Res exp(−iωx)·g(x), over the poles
/// below the axis for ω > 0 and above it for ω < 0. A pole on the axis counts half on each side.
/// That is the transform of its finite part, and the finite parts of a bounded sum add up to it.
fn rational(k: i64, powers: &[(Expr, Expr)], x: &Symbol) -> Option<Pair> {
    let mut poles: Vec<(Expr, i64)> = Vec::from_iter((k < 0).then(|| (Expr::int(0), -k)));
    let mut scale = Expr::int(1);
    for (base, exponent) in powers {
        let order = -(exponent.as_int()).filter(|n| (-HIGHEST_POWER..0).contains(n))?;
        let coefficients = base.coefficients(x)?;
        let leading = coefficients.last()?;
        leading.differs_from_zero()?.then_some(())?;
        scale = scale * leading.pow(exponent);
        for root in roots(&coefficients)? {
            let apart = poles
                .iter()
                .map(|(pole, _)| (pole - &root).differs_from_zero());
            match apart
                .collect::<Option<Vec<_>>>()?
                .iter()
                .position(|apart| !apart)
            {
                Some(place) => poles[place].1 += order,
                None => poles.push((root, order)),
            }
        }
    }
    let (above, degree) = (k.max(0), poles.iter().map(|(_, order)| order).sum::<i64>());
    (above..=HIGHEST_POWER).contains(&degree).then_some(())?;
    let mut sides = [Expr::int(0), Expr::int(0)];
    for (pole, order) in &poles {
        let others = poles.iter().filter(|(other, _)| other != pole);
        let mut rest = Expr::product(others.map(|(other, n)| (x.expr() - other).pow(-n)))
            * x.expr().pow(above)
            * &scale;
        let mut taylor = Vec::new();
        for j in 1..=*order {
            taylor.push(tidy(&rest.subs(x, pole))?);
            rest = (rest.diff(x) / j).expand();
        }
        let height = parts(pole)?[1].sign()? as i64;
        for ((side, omega), sign) in sides.iter_mut().zip(frequencies()).zip([1, -1]) {
            let rate = -Expr::i() * omega;
            let terms = (taylor.iter().rev().zip(0u32..))
                .map(|(c, j)| c * rate.pow(i64::from(j)) / Expr::factorial(j));
            let residue = Expr::sum(terms) * (&rate * pole).expand().exp();
            *side = &*side - residue * Expr::i() * Expr::ratio(sign - height, 2);
        }
    }
    let atom = scale * i64::from(above == degree);
    Some(Pair { atom, sides })
}

/// The roots of a polynomial of degree 1 or 2, each as a + ib.
fn roots(coefficients: &[Expr]) -> Option<Vec<Expr>> {
    match coefficients {
        [c, b] => Some(vec![tidy(&(-c / b))?]),
        [c, b, a] => {
            let discriminant = (b * b - a * c * 4).expand();
            let root = match discriminant.sign()?.is_lt() {
                true => (-discriminant).sqrt() * Expr::i(),
                false => discriminant.sqrt(),
            };
            let both = [-1, 1].map(|sign| tidy(&((&root * sign - b) / (a * 2))));
            both.into_iter().collect()
        }
        _ => None,
    }
}
