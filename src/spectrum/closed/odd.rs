//! Odd dimensions: an elementary integral in d = 1 or 3, then f_(d+2) = −f_d′/(2πw).

use super::terms::{self, Shape, Term, damps};
use crate::formula::{Expr, Piece, Symbol};

/// Past these the closed form is longer than it is useful.
const HIGHEST_DIMENSION: u32 = 101;
const LARGEST_SIZE: u32 = 60_000;
const HIGHEST_POWER: i64 = 64;

fn raised(density: Expr, from: u32, to: u32) -> Option<Expr> {
    let w = Symbol::w();
    (from..to).step_by(2).try_fold(density.expand(), |f, _| {
        (f.size() <= LARGEST_SIZE).then(|| (f.diff(&w) / (Expr::pi() * -2 * w.expr())).expand())
    })
}

fn is_reachable(dim: u32) -> bool {
    dim % 2 == 1 && dim <= HIGHEST_DIMENSION
}

/// f_1 = (1/π) ∫ C cos(wr) dr and f_3 = 1/(2π²w) ∫ rC sin(wr) dr.
pub(super) fn piecewise(pieces: &[Piece], dim: u32) -> Option<Expr> {
    if !is_reachable(dim) {
        return None;
    }
    let (r, w, sine) = (Symbol::r(), Symbol::w().expr(), dim > 1);
    let mut parts = Vec::new();
    for piece in pieces {
        for Term {
            weight,
            power,
            shape,
        } in terms::read(&piece.value)?
        {
            let Shape::Exponential { linear, quadratic } = shape else {
                return None;
            };
            let k = power
                .as_int()?
                .checked_add(sine.into())
                .filter(|k| (0..=HIGHEST_POWER).contains(k))?;
            if !quadratic.is_zero() || (piece.to.is_none() && !damps(&linear)) {
                return None;
            }
            let primitive = &primitives(k, &-linear)[usize::from(sine)] * weight;
            parts.push(-primitive.subs(&r, &piece.from));
            parts.extend(piece.to.iter().map(|to| primitive.subs(&r, to)));
        }
    }
    let scale = if sine {
        Expr::pi().pow(2) * 2 * w
    } else {
        Expr::pi()
    };
    raised(Expr::sum(parts) / scale, dim.min(3), dim)
}

/// Primitives of r^k e^(cr) cos(wr) and r^k e^(cr) sin(wr), by parts.
fn primitives(k: i64, c: &Expr) -> [Expr; 2] {
    let (r, w) = (Symbol::r().expr(), Symbol::w().expr());
    let norm = c.pow(2).expand() + w.pow(2);
    (0..=k).fold([Expr::int(0), Expr::int(0)], |[of_cos, of_sin], j| {
        let front = r.pow(j) * (c * &r).exp();
        let cos = &front * (&w * &r).cos() - of_cos * j;
        let sin = &front * (&w * &r).sin() - of_sin * j;
        [
            ((c * &cos + &w * &sin) / &norm).expand(),
            ((c * sin - &w * cos) / &norm).expand(),
        ]
    })
}

/// Terms r^k exp(−br − ar²) whose sum is even in r. Over the whole line each has the transform
/// (−∂/∂b)^k of (4πa)^(−1/2) exp((b + iw)²/4a).
pub(super) fn shifted_gaussians(terms: &[Term], dim: u32) -> Option<Expr> {
    let (b, x) = (Symbol::generated("b'"), Symbol::generated("x'").expr());
    let (mut densities, mut odd_part) = (Vec::new(), Vec::new());
    for Term {
        weight,
        power,
        shape,
    } in terms
    {
        let Shape::Exponential {
            linear,
            quadratic: a,
        } = shape
        else {
            return None;
        };
        let k = power
            .as_int()
            .filter(|k| (0..=HIGHEST_POWER).contains(k) && damps(a))?;
        let at = |x: &Expr| weight * x.pow(k) * (-linear * x - a * x.pow(2)).exp();
        odd_part.push(at(&x) - at(&-&x));
        let exponent = (b.expr() + Expr::i() * Symbol::w().expr()).pow(2) / (a * 4);
        let density = (0..k).fold(exponent.expand().exp(), |f, _| -f.diff(&b).expand());
        densities.push(density.subs(&b, linear) * weight / (Expr::pi() * 4 * a).sqrt());
    }
    (is_reachable(dim) && Expr::sum(odd_part).vanishes())
        .then(|| raised(Expr::sum(densities), 1, dim))?
}
