//! What is known of a piece of the model whatever the frequency. Each fact is found when first
//! needed.

use std::cmp::Ordering;
use std::sync::OnceLock;

use rug::Rational;

use super::Failure;
use super::periodic::Modulated;
use super::scale::{Constant, ROUGH, exp2, rough};
use super::switch::Switch;
use super::waves::Split;
use crate::arith::{Ball, CBall};
use crate::formula::local::{
    Angles, Asymptotic, Bound, Limit, Majorant, Order, Place, asymptotic, limit, majorant,
};
use crate::formula::{Expr, Node, Piece, Program, Symbol, evaluate};

/// The angles of the sectors to try at infinity, in 1024ths of a radian.
const SECTORS: [i32; 4] = [640, 128, 16, 1];

/// A function with its majorants at one place.
pub(super) struct Function {
    pub(super) expr: Expr,
    pub(super) program: Program,
    place: Place,
    axis: OnceLock<Option<Majorant>>,
    spiral: OnceLock<Option<Majorant>>,
    sectors: [OnceLock<Option<(Majorant, Rational)>>; 2],
    switch: OnceLock<Option<Box<Switch>>>,
}

impl Function {
    pub(super) fn new(expr: Expr, place: Place) -> Self {
        let program = Program::new(&expr, &[Symbol::r()]);
        let (axis, spiral, sectors, switch) = Default::default();
        Self {
            expr,
            program,
            place,
            axis,
            spiral,
            sectors,
            switch,
        }
    }

    pub(super) fn switch(&self) -> Option<&Switch> {
        self.switch
            .get_or_init(|| Switch::new(&self.expr, &self.place).map(Box::new))
            .as_deref()
    }

    fn majorant(&self, angles: &Angles) -> Option<Majorant> {
        majorant(&self.expr, &Symbol::r(), &self.place, angles)
    }

    pub(super) fn on_axis(&self) -> Option<&Majorant> {
        self.axis
            .get_or_init(|| self.majorant(&Angles::axis()))
            .as_ref()
    }

    pub(super) fn on_spiral(&self) -> Option<&Majorant> {
        self.spiral
            .get_or_init(|| self.majorant(&Angles::Spiral))
            .as_ref()
    }

    /// A majorant between the axis and a direction on one side of it, with that direction's slope.
    pub(super) fn in_sector(&self, side: i32) -> Option<&(Majorant, Rational)> {
        let sector = |width: i32| {
            let angle = Rational::from((side * width, 1024));
            let angles = Angles::Between(angle.clone().min(0.into()), angle.max(0.into()));
            // tan θ > θ.
            Some((self.majorant(&angles)?, Rational::from((width, 1024))))
        };
        let known = &self.sectors[usize::from(side > 0)];
        known
            .get_or_init(|| SECTORS.into_iter().find_map(sector))
            .as_ref()
    }

    /// Bounds the function by its majorants at infinity, on a box within their sectors, where it
    /// is then analytic. They see cancellation that a box's enclosure does not.
    pub(super) fn far_bound(&self, z: &CBall) -> Option<Ball> {
        let (re, im) = (z.re(), z.im());
        let (near, far) = (
            z.abs_lower().with_prec(ROUGH),
            z.abs_upper().with_prec(ROUGH),
        );
        let on_side = |side: i32| {
            let (majorant, angle) = self.in_sector(side)?;
            let within = (&im * i64::from(side))
                .upper()
                .is_below(&(re.lower() * rough(angle)))
                && rough(&majorant.radius).recip().is_at_most(&near);
            let size = |term: &Bound| {
                let worst = if term.power.is_negative() {
                    &far
                } else {
                    &near
                };
                &term.scale / worst.pow_rational(&term.power) * damping(term, &near)
            };
            within.then(|| {
                majorant
                    .terms
                    .iter()
                    .fold(Ball::zero(ROUGH), |total, term| total + size(term))
                    .upper()
            })
        };
        match () {
            _ if !matches!(self.place, Place::Infinity) || !re.is_positive() => None,
            _ if im.is_nonnegative() => on_side(1),
            _ if im.is_nonpositive() => on_side(-1),
            _ => Some(on_side(1)?.max(&on_side(-1)?)),
        }
    }

    fn limit(&self) -> Option<Limit> {
        limit(&self.expr, &Symbol::r(), &self.place)
    }

    /// Is proved to be no smaller than x^power in the local variable, up to a constant.
    fn is_at_least(&self, power: Rational) -> bool {
        let place = (&self.place, &Angles::axis());
        let series = asymptotic(&self.expr, &Symbol::r(), place, |series| {
            !series.terms.is_empty()
        });
        let against = |series: Asymptotic| series.leading()?.0.compare(&Order::of(&power));
        series.and_then(against).is_some_and(Ordering::is_le)
    }

    /// Explains a majorant that is not integrable at infinity as the amplitude of frequency `b`,
    /// against the kernel at `w`.
    pub(super) fn tail_divergence(&self, b: &Expr, w: &Expr, dim: u32) -> Failure {
        let resonant = (w + b).vanishes();
        if resonant && w.is_zero() && self.is_at_least(dim.into()) {
            Failure::NoDensity(format!(
                "the density is infinite at w = 0: the model falls no faster than r^-{dim}, so it is not integrable"
            ))
        } else if resonant && !w.is_zero() && self.is_at_least((dim + 1, 2).into()) {
            Failure::NoDensity(format!(
                "the density is infinite or jumps at w = {w}: the model oscillates at that frequency and fades too slowly"
            ))
        } else {
            Failure::Unbounded("the formula's tail could not be bounded".into())
        }
    }

    /// Is proved to fall faster than r^(−power) at infinity.
    fn falls_faster_than(&self, power: &Rational) -> bool {
        self.on_axis().is_some_and(|majorant| {
            majorant
                .terms
                .iter()
                .all(|term| term.decay.is_some() || term.power > *power)
        })
    }
}

/// An upper bound of the term's exponential factor for |z| ≥ `least`, at infinity.
pub(super) fn damping(term: &Bound, least: &Ball) -> Ball {
    let depth = term
        .decay
        .as_ref()
        .map(|decay| &decay.rate * least.pow_rational(&decay.order));
    depth.map_or_else(
        || Ball::one(ROUGH),
        |depth| (-depth.lower().min(&Ball::power_of_two(48, ROUGH))).exp(),
    )
}

/// A finite end of a piece.
pub(super) struct End {
    pub(super) point: Expr,
    /// 1 if the piece lies after the point, −1 if before.
    pub(super) side: i64,
    /// The model in the distance from the point, unless it is analytic there.
    pub(super) singular: Option<Function>,
}

impl End {
    fn new(whole: &Function, point: &Expr, side: i64) -> Self {
        let around = evaluate(point, 256).add_error(&Ball::power_of_two(-200, 256));
        let singular = whole.program.analytic(&[around]).is_none().then(|| {
            let local = whole
                .expr
                .subs(&Symbol::r(), &(point + Symbol::r().expr() * side));
            Function::new(local, Place::origin())
        });
        Self {
            point: point.clone(),
            side,
            singular,
        }
    }

    /// Explains a majorant that is not integrable here.
    pub(super) fn divergence(&self, dim: u32) -> Failure {
        let volume = if self.point.is_zero() { dim } else { 1 };
        let place = format!("at r = {}", self.point);
        match &self.singular {
            Some(local) if local.is_at_least(-Rational::from(volume)) => {
                Failure::NoDensity(format!("the model is not integrable {place}"))
            }
            _ => Failure::Unbounded(format!("the formula is not proved integrable {place}")),
        }
    }
}

/// amplitude(r)·exp(i·frequency·r).
pub(super) struct Wave {
    pub(super) frequency: Expr,
    pub(super) amplitude: Function,
}

/// A sum of waves that equals the model beyond each of `poles`.
pub(super) struct Waves {
    pub(super) waves: Vec<Wave>,
    poles: Vec<Expr>,
    /// About log₂ of the highest frequency.
    pub(super) fastest_log2: f64,
}

impl Waves {
    /// A point from `from` on that is a few radians beyond the poles.
    pub(super) fn clear_from(&self, from: &Rational) -> Rational {
        let gap = rough(&exp2((2.0 - self.fastest_log2).min(64.0)));
        let beyond = |pole: &Expr| {
            (Constant::new(pole.clone()).at(ROUGH) + &gap)
                .upper()
                .mid_rational()
        };
        self.poles
            .iter()
            .filter_map(beyond)
            .fold(from.clone(), Ord::max)
    }
}

impl From<Split> for Waves {
    fn from(split: Split) -> Self {
        let wave = |(frequency, expr)| Wave {
            frequency,
            amplitude: Function::new(expr, Place::Infinity),
        };
        let frequencies = split
            .amplitudes
            .iter()
            .map(|(b, _)| Constant::new(b.clone()).log2());
        Self {
            fastest_log2: frequencies.fold(f64::NEG_INFINITY, f64::max),
            waves: split.amplitudes.into_iter().map(wave).collect(),
            poles: split.poles,
        }
    }
}

pub(super) struct Analysis {
    pub(super) whole: Function,
    pub(super) start: End,
    pub(super) end: Option<End>,
    pub(super) waves: Waves,
    /// The model as a single wave.
    pub(super) unsplit: Waves,
    modulated: OnceLock<Option<Modulated>>,
}

impl Analysis {
    /// The piece's periodic terms, if it has any.
    pub(super) fn modulated(&self) -> Option<&Modulated> {
        self.modulated
            .get_or_init(|| Modulated::new(&self.whole.expr))
            .as_ref()
    }

    pub(super) fn new(piece: &Piece, dim: u32) -> Result<Self, Failure> {
        let whole = Function::new(piece.value.clone(), Place::Infinity);

        let has_i = whole.expr.any(&|part| matches!(part.node(), Node::I));
        let symmetric = || {
            has_i
                && !whole.expr.any(&may_lie_on_a_cut)
                && whole.expr.expand().equals(&conjugate(&whole.expr).expand())
        };
        if !whole.program.has_real_constants() && !symmetric() {
            return Err(Failure::Unbounded(
                "the formula is not proved to be real".into(),
            ));
        }
        let mut waves = Waves::from(Split::new(&whole.expr));
        let slow = |wave: &&Wave| piece.to.is_none() && !wave.has_density(dim);
        let slow: Vec<&Wave> = waves.waves.iter().filter(slow).collect();
        if !slow.is_empty() {
            if !whole.falls_faster_than(&Rational::from((dim + 1, 2))) {
                return Err(persistence(&whole, &slow, dim));
            }
            waves = Split::whole(&whole.expr).into();
        }
        let start = End::new(&whole, &piece.from, 1);
        let end = piece.to.as_ref().map(|point| End::new(&whole, point, -1));
        Ok(Self {
            modulated: OnceLock::new(),
            unsplit: Split::whole(&whole.expr).into(),
            whole,
            start,
            end,
            waves,
        })
    }
}

impl Wave {
    /// The amplitude must fall faster than r^(−this) for the transform to be a function.
    fn least_decay(&self, dim: u32) -> Rational {
        Rational::from((if self.frequency.is_zero() { 0 } else { dim - 1 }, 2))
    }

    fn has_density(&self, dim: u32) -> bool {
        let (amplitude, least) = (&self.amplitude, self.least_decay(dim));
        amplitude.falls_faster_than(&least)
            || (least.is_zero() && amplitude.limit() == Some(Limit::Finite(Expr::int(0))))
    }
}

/// Whether this is a constant that −i for i may not conjugate, such as (−1)^(1/3).
fn may_lie_on_a_cut(part: &Expr) -> bool {
    let operand = match part.node() {
        _ if !part.is_constant() || part.is_real() => return false,
        Node::Pow(base, n) if !n.is_integer() && !base.is_positive() => base,
        Node::Call(_, args) => &args[args.len() - 1],
        _ => return false,
    };
    let value = evaluate(operand, 128);
    value.im().contains_zero() || value.re().contains_zero()
}

/// The formula with −i for i.
fn conjugate(expr: &Expr) -> Expr {
    match expr.node() {
        Node::I => -expr,
        _ => expr.map(conjugate),
    }
}

/// Explains waves that are not proved to fade fast enough at infinity.
fn persistence(whole: &Function, slow: &[&Wave], dim: u32) -> Failure {
    let cause = match whole.limit() {
        Some(Limit::Infinite) => "the model is unbounded as r grows".into(),
        Some(Limit::Finite(value)) if value.sign().is_some_and(Ordering::is_ne) => {
            format!("the model tends to {value} and not to 0, so its spectrum has an atom at w = 0")
        }
        _ if slow
            .iter()
            .all(|wave| wave.amplitude.is_at_least(wave.least_decay(dim))) =>
        {
            let w = slow[0].frequency.abs();
            format!(
                "the model fades too slowly for a density in d = {dim}: its spectrum is singular at w = {w}"
            )
        }
        _ => return Failure::Unbounded("the formula is not proved to fade as r grows".into()),
    };
    Failure::NoDensity(cause)
}
