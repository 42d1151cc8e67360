//! The spectral measure of a Hermitian function of one variable of the lag.

use super::complex::parts;
use super::line;
use super::lobe::{Lobe, bounded};
use super::{Failure, Mode};
use crate::arith::Ball;
use crate::budget::Budget;
use crate::formula::{Axis, Expr, Field, Interval, Piece, Profile, Symbol, Test, evaluate};
use crate::spectrum::Accuracy;

/// The most frequencies at which atoms and lobes may be centred.
const MOST_LOBES: usize = 200;

/// A real measure: a nugget, atoms and a density. For r, the frequency is a modulus.
pub(crate) struct Marginal {
    pub(crate) formula: Expr,
    /// The value at 0, less the limit there.
    pub(crate) nugget: Expr,
    /// Whether the function is proved continuous, but for the nugget.
    pub(crate) is_continuous: bool,
    /// Whether the function is proved real, so that the measure is symmetric.
    pub(crate) is_real: bool,
    lobes: Vec<Lobe>,
}

/// The frequencies start + direction·w, for w in `interval`. No lobe is centred among them.
#[derive(Clone, Debug)]
pub(crate) struct Stretch {
    pub(crate) start: Expr,
    pub(crate) direction: i64,
    pub(crate) interval: Interval,
}

/// g(r) and g(−r).
fn halves(g: &Expr, axis: Axis) -> [Expr; 2] {
    let r = Symbol::r().expr();
    match axis {
        Axis::Distance => [g.clone(), g.clone()],
        _ => [g.subs(&axis.symbol(), &r), g.subs(&axis.symbol(), &-r)],
    }
}

fn same(a: &Expr, b: &Expr) -> bool {
    a == b || Profile::agree(a, b)
}

/// The real and imaginary parts of g(r), then of g(−r), if these are conjugate almost everywhere.
fn hermitian_parts(g: &Expr, axis: Axis) -> Option<[Expr; 4]> {
    let [ahead, behind] = halves(g, axis);
    let ([a, b], [c, d]) = (parts(&ahead)?, parts(&behind)?);
    (same(&a, &c) && same(&b, &-&d)).then_some([a, b, c, d])
}

pub(super) fn is_hermitian(g: &Expr, axis: Axis) -> bool {
    hermitian_parts(g, axis).is_some()
}

/// g without its switches, where one analytic formula serves on both sides of 0.
fn unswitched(g: &Expr, x: &Symbol, halves: &[Expr; 2]) -> Option<Expr> {
    let single = |half: &Expr| {
        let pieces = Piece::split(half);
        let first = pieces[0].value.clone();
        pieces.iter().all(|own| own.value == first).then_some(first)
    };
    g.any(&Expr::is_switch).then_some(())?;
    let (ahead, behind, r) = (single(&halves[0])?, single(&halves[1])?, Symbol::r());
    let smooth = ahead.subs(&r, &x.expr());
    let agrees = |half: &Expr, sign: i64| smooth.subs(x, &(r.expr() * sign)).equals(half);
    (agrees(&ahead, 1) && agrees(&behind, -1)).then_some(smooth)
}

/// The lobes of a Hermitian function on the line. Its transform is real, so of each term only the
/// real part of the transform counts: that of the even real part and the odd imaginary part.
fn lobes_on_line(g: &Expr, axis: Axis) -> Option<Vec<Lobe>> {
    let line = if axis == Axis::Distance {
        Axis::Coordinate(1)
    } else {
        axis
    };
    let (x, g) = match axis {
        Axis::Distance => (line.symbol(), g.subs(&Symbol::r(), &line.expr().abs())),
        _ => (axis.symbol(), g.clone()),
    };
    let g = unswitched(&g, &x, &halves(&g, line)).unwrap_or(g);
    let carriers = line::by_carrier(&g, &x)?;
    (carriers.len() <= MOST_LOBES).then_some(())?;
    let lobe = |(centre, terms): (Expr, Vec<Expr>)| {
        let (mut lobe, mut others) = (Lobe::empty(centre), Vec::new());
        for term in terms {
            match line::transform(&term, &x) {
                Some(pair) => {
                    lobe.atom = &lobe.atom + pair.atom;
                    lobe.add(pair.sides);
                }
                None => others.push(term),
            }
        }
        let [ahead, behind] = halves(&Expr::sum(others), line);
        let ([a, b], [c, d]) = (parts(&ahead)?, parts(&behind)?);
        let is_real = |part: Expr| part.is_real() || bounded(&part).is_some();
        (is_real(&a - &c) && is_real(&b + &d)).then_some(())?;
        with_halves(lobe, &((a + c) / 2), &((b - d) / 2), 1)
    };
    carriers.into_iter().map(lobe).collect()
}

fn with_halves(mut lobe: Lobe, even: &Expr, odd: &Expr, dim: u32) -> Option<Lobe> {
    let zero = Expr::int(0);
    if !same(even, &zero) {
        lobe.add_even(even, dim)?;
    }
    if !same(odd, &zero) {
        lobe.add_odd(odd)?;
    }
    Some(lobe)
}

impl Marginal {
    /// The measure of g, a function of `axis` alone, with space of dimension `dim`.
    pub(crate) fn new(g: &Expr, axis: Axis, dim: u32) -> Result<Self, Failure> {
        let refusal = |why: &str| Failure::Unbounded(format!("the factor {g} {why}"));
        let is_alone = g.symbols().iter().all(|own| *own == axis.symbol());
        let parts = hermitian_parts(g, axis).filter(|_| is_alone);
        let parts = parts.ok_or_else(|| refusal(&format!("is not proved Hermitian in {axis}")))?;
        // Only an `if` can tell the two sides apart at single lags.
        let distinct = &parts[..if g.has_cases() { 4 } else { 2 }];
        let profiles: Option<Vec<Profile>> = distinct.iter().map(bounded).collect();
        let profiles = profiles.ok_or_else(|| refusal("is not proved defined and bounded"))?;
        let sill = |k: usize| profiles[k].sill().cloned().unwrap_or_else(Expr::undefined);
        let origin = match g.has_cases() {
            true => Field {
                operations: Vec::new(),
                expr: g.clone(),
                dim,
            }
            .at_origin(),
            false => Some(sill(0)),
        };
        let nugget = origin.ok_or_else(|| refusal("has no value at 0"))? - sill(0);
        if !nugget.vanishes() && !nugget.is_real() {
            return Err(refusal("is not real at 0"));
        }
        let dim = if axis == Axis::Distance { dim } else { 1 };
        let whole = || with_halves(Lobe::empty(Expr::int(0)), &parts[0], &parts[1], dim);
        let by_terms = (dim == 1).then(|| lobes_on_line(g, axis)).flatten();
        let lobes = by_terms.or_else(|| whole().map(|lobe| vec![lobe]));
        Ok(Self {
            formula: g.clone(),
            nugget: if nugget.vanishes() {
                Expr::int(0)
            } else {
                nugget
            },
            is_continuous: sill(1).vanishes() && profiles.iter().all(Profile::is_continuous),
            is_real: same(&parts[1], &Expr::int(0)),
            lobes: lobes.ok_or_else(|| {
                refusal("is not proved to be a sum of waves and a part that fades")
            })?,
        })
    }

    /// From now on finds the density by quadrature alone. `None` if the function has no limit far out.
    pub(crate) fn use_quadrature(&mut self, axis: Axis, dim: u32) -> Option<()> {
        let ([even, odd, ..], mut lobe) = (
            hermitian_parts(&self.formula, axis)?,
            Lobe::empty(Expr::int(0)),
        );
        lobe.is_numeric = true;
        self.lobes = vec![with_halves(
            lobe,
            &even,
            &odd,
            if axis == Axis::Distance { dim } else { 1 },
        )?];
        Some(())
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.lobes.iter().all(Lobe::is_closed)
    }

    /// Whether the density may be other than 0.
    pub(crate) fn has_density(&self) -> bool {
        let is_empty = |lobe: &Lobe| lobe.is_closed() && lobe.sides.iter().all(Expr::is_zero);
        !self.lobes.iter().all(is_empty)
    }

    /// The frequencies of the atoms.
    pub(crate) fn atoms(&self) -> impl Iterator<Item = &Expr> {
        let lobes = self.lobes.iter().filter(|lobe| !lobe.atom.vanishes());
        lobes.map(|lobe| &lobe.centre)
    }

    /// The weight at one frequency; `None` if that cannot be told from an atom's.
    pub(crate) fn atom(&self, omega: &Expr) -> Option<Expr> {
        let weight =
            |lobe: &Lobe| Some(&lobe.atom * i64::from((omega - &lobe.centre).sign()?.is_eq()));
        Some(Expr::sum(
            self.lobes.iter().map(weight).collect::<Option<Vec<_>>>()?,
        ))
    }

    /// The centres of all lobes, and 0, in increasing order. If all the measures are symmetric,
    /// those from 0 on.
    fn centres(all: &[&Marginal]) -> Option<Vec<Expr>> {
        let is_symmetric = all.iter().all(|own| own.is_real);
        let mut centres = vec![Expr::int(0)];
        for lobe in all.iter().flat_map(|own| &own.lobes) {
            let sides = centres.iter().map(|other| (&lobe.centre - other).sign());
            let sides: Vec<_> = sides.collect::<Option<_>>()?;
            let place = sides.iter().filter(|side| side.is_gt()).count();
            if sides.iter().all(|side| side.is_ne()) && (place > 0 || !is_symmetric) {
                centres.insert(place, lobe.centre.clone());
            }
        }
        Some(centres)
    }

    /// The stretches between the centres and beyond them.
    pub(crate) fn stretches<'m>(all: impl IntoIterator<Item = &'m Self>) -> Option<Vec<Stretch>> {
        let all = Vec::from_iter(all);
        let centres = Self::centres(&all)?;
        let stretch = |start: &Expr, direction, end: Option<&Expr>| Stretch {
            start: start.clone(),
            direction,
            interval: Interval {
                from: Expr::int(0),
                to: end.map(|end| end - start),
            },
        };
        let below = (!all.iter().all(|own| own.is_real)).then(|| stretch(&centres[0], -1, None));
        let others = (0..centres.len()).map(|k| stretch(&centres[k], 1, centres.get(k + 1)));
        Some(below.into_iter().chain(others).collect())
    }

    /// The density on one of its stretches, in closed form, as a real function of w.
    pub(crate) fn on(&self, stretch: &Stretch) -> Option<Expr> {
        let w = Symbol::w();
        let term = |lobe: &Lobe| {
            let offset = |along: Expr| stretch.frequency(&along) - &lobe.centre;
            let sign = offset(stretch.interval.sample())
                .sign()
                .filter(|sign| sign.is_ne())?;
            let side = &lobe.sides[usize::from(sign.is_lt())];
            let size = (offset(w.expr()) * sign as i64).expand();
            let is_moved = size != w.expr();
            lobe.is_closed().then(|| {
                if is_moved {
                    side.subs(&w, &size).expand()
                } else {
                    side.clone()
                }
            })
        };
        Some(Expr::sum(
            self.lobes.iter().map(term).collect::<Option<Vec<_>>>()?,
        ))
    }

    /// The density as one formula in the real frequency `omega`.
    pub(super) fn closed_form(&self, omega: &Expr) -> Option<Expr> {
        let term = |lobe: &Lobe| {
            let (offset, w) = (omega - &lobe.centre, Symbol::w());
            let (above, below) = (
                lobe.sides[0].subs(&w, &offset),
                lobe.sides[1].subs(&w, &-&offset),
            );
            match () {
                _ if offset.is_positive() || above == below => above,
                _ if lobe.sides[0] == lobe.sides[1] => lobe.sides[0].subs(&w, &offset.abs()),
                _ => Expr::branch(Test::Less, offset, below, above),
            }
        };
        self.is_closed()
            .then(|| Expr::sum(self.lobes.iter().map(term)))
    }

    /// Encloses the nugget, an atom's weight or the density. The accuracy is that of each lobe.
    pub(crate) fn at(
        &self,
        mode: &Mode,
        accuracy: Accuracy,
        budget: &Budget,
    ) -> Result<Ball, Failure> {
        let exact = match mode {
            Mode::Nugget => self.nugget.clone(),
            Mode::Atom(omega) => self.atom(omega).ok_or_else(|| {
                Failure::Unbounded(format!("{omega} cannot be told from an atom's frequency"))
            })?,
            Mode::Density(omega) => {
                let mut values = self
                    .lobes
                    .iter()
                    .map(|lobe| lobe.at(omega, accuracy, budget));
                return values.try_fold(Ball::zero(accuracy.bits + 48), |sum, own| Ok(sum + own?));
            }
        };
        Ok(evaluate(&exact, accuracy.bits + 48).re())
    }
}

impl Stretch {
    pub(crate) fn frequency(&self, w: &Expr) -> Expr {
        &self.start + w * self.direction
    }
}
