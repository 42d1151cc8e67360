//! A discrete measure that integrates Ω(wr)·r^(d−1)·C(r) for every w up to some W.
//!
//! Of the kernel it uses only that Ω is the characteristic function of a variable in [−1, 1]:
//! |Ω(z)| ≤ e^|Im z|, and |Ω′| ≤ 1 on the axis.

use crate::arith::{Ball, CBall, GaussLegendre};
use crate::formula::local::{Angles, Bound, Majorant, Place, majorant};
use crate::formula::{Expr, Node, Piece, Program, Symbol, evaluate};
use crate::spectrum::work::Deadline;

const ROUGH: u32 = 64;
/// The highest root of r that is tried as the variable.
const HIGHEST_ROOT: i64 = 10;
/// A stretch that needs more panels than this has a singularity close by, and is declined.
const MOST_PANELS: usize = 128;
/// Each panel, and the tail, may err by this many bits less than the whole.
const SHARE_BITS: f64 = 9.0;
/// The parameters of the Bernstein ellipses that are tried.
const ELLIPSES: [i64; 7] = [2, 3, 5, 8, 16, 48, 256];

/// A piece of the model, in the variable u with r = u^root.
pub(super) struct Stretch {
    dim: i64,
    program: Program,
    root: i64,
    from: Expr,
    to: End,
}

enum End {
    At(Expr),
    /// A majorant at infinity whose terms all decay.
    Fading(Majorant),
}

/// An interval of u, the points it needs and their error.
struct Panel {
    centre: Ball,
    half: Ball,
    points: usize,
    error: Ball,
    /// About log₂ of the integral of the modulus.
    size: f64,
}

impl Stretch {
    pub(super) fn new(piece: &Piece, dim: u32) -> Option<Self> {
        let r = Symbol::r();
        let root = if piece.from.is_zero() {
            common_root(&piece.value)?
        } else {
            1
        };
        let value = if root == 1 {
            piece.value.clone()
        } else {
            piece.value.subs(&r, &r.expr().pow(root))
        };
        let program = Program::new(&value, std::slice::from_ref(&r));
        let regular = |end: &Expr| {
            program
                .analytic(&[evaluate(&end.pow(Expr::ratio(1, root)), ROUGH)])
                .is_some()
        };
        if !program.has_real_constants() || !regular(&piece.from) || !piece.to.iter().all(regular) {
            return None;
        }
        let to = match &piece.to {
            Some(to) => End::At(to.clone()),
            None => {
                let far = majorant(&piece.value, &r, &Place::Infinity, &Angles::axis())?;
                far.terms
                    .iter()
                    .all(|term| term.decay.is_some())
                    .then_some(End::Fading(far))?
            }
        };
        Some(Self {
            dim: dim.into(),
            program,
            root,
            from: piece.from.clone(),
            to,
        })
    }

    pub(super) fn cost(&self) -> f64 {
        self.program.cost()
    }

    /// The r at which to stop, and a bound on the integral beyond it, well below `2^goal`.
    pub(super) fn end(&self, goal: f64, prec: u32) -> Option<(Ball, Ball)> {
        let far = match &self.to {
            End::At(to) => return Some((evaluate(to, prec).re(), Ball::zero(ROUGH))),
            End::Fading(far) => far,
        };
        let least = Ball::from_rational(&far.radius, ROUGH)
            .recip()
            .max(&evaluate(&self.from, ROUGH).re());
        let cut = |growth: f64| {
            let end = (&least * Ball::from_f64(growth.exp2(), ROUGH)).upper();
            let tail = far
                .terms
                .iter()
                .fold(Ball::zero(ROUGH), |sum, term| sum + self.tail(term, &end));
            (tail.log2() <= goal - SHARE_BITS).then(|| (end.with_prec(prec), tail))
        };
        let (mut low, mut high) = (0.0, 0.125);
        let mut best = cut(high);
        while best.is_none() && high < 256.0 {
            (low, high) = (high, 4.0 * high);
            best = cut(high);
        }
        while best.is_some() && high - low > 0.125 {
            let middle = f64::midpoint(low, high);
            match cut(middle) {
                None => low = middle,
                nearer => (best, high) = (nearer, middle),
            }
        }
        best
    }

    /// Bounds the integral of r^(d−1) times the term beyond `end`. In s = log r the integrand's
    /// logarithm is concave, so the integral is at most its value over its rate of fall.
    fn tail(
        &self,
        Bound {
            scale,
            power,
            decay,
        }: &Bound,
        end: &Ball,
    ) -> Ball {
        let Some(decay) = decay else {
            return Ball::indeterminate(ROUGH);
        };
        let (log, order) = (end.log(), Ball::from_rational(&decay.order, ROUGH));
        let power = self.dim - Ball::from_rational(power, ROUGH);
        let exponent = decay.rate.lower() * (&log * &order).exp();
        let fall = order * &exponent - &power;
        if !fall.is_positive() {
            return Ball::indeterminate(ROUGH);
        }
        scale * (power * log - exponent).exp() / fall
    }

    /// Bounds the integrand on a box of u where it is analytic, for all w ≤ `highest`.
    fn bound(&self, u: CBall, highest: &Ball) -> Option<Ball> {
        let growth = (u.powi_wide(self.root).im().abs_upper() * highest).exp();
        let jacobian = u.abs_upper().powi(self.root * self.dim - 1) * self.root;
        Some((self.program.analytic(&[u])?.abs_upper() * growth * jacobian).upper())
            .filter(Ball::is_finite)
    }

    /// The panel with the ellipse that needs fewest points. With the integrand at most M within
    /// the ellipse ρ, n ≥ 2 points err by at most half·64·M/(15·(ρ² − 1)·ρ^(2n−2)).
    fn panel(&self, centre: Ball, half: Ball, highest: &Ball, allowance: f64) -> Panel {
        let (middle, reach) = (centre.rounded(ROUGH), half.rounded(ROUGH));
        let whole = self
            .bound(middle.add_error(&reach).into(), highest)
            .map(|bound| bound * &reach * 2);
        let error = whole.unwrap_or_else(|| Ball::indeterminate(ROUGH));
        let mut panel = Panel {
            centre,
            half,
            points: 0,
            size: error.log2(),
            error,
        };
        if panel.size <= allowance {
            return panel;
        }
        panel.points = usize::MAX;
        for rho in ELLIPSES {
            let axis = |sign: i64| &reach * (rho * rho + sign) / (2 * rho);
            let around = CBall::from_parts(
                middle.add_error(&axis(1)),
                Ball::zero(ROUGH).add_error(&axis(-1)),
            );
            let Some(bound) = self.bound(around, highest) else {
                break;
            };
            let first = bound * &reach * 64 / (15 * (rho * rho - 1));
            let needed = 1.0 + (first.log2() - allowance) / (2.0 * (rho as f64).log2());
            // Few sizes of rule, so that they are found in the cache.
            let needed = needed.clamp(2.0, 1e9).ceil() as usize;
            let points = needed.next_multiple_of(1 << needed.ilog2().saturating_sub(2));
            if points > panel.points {
                break;
            }
            (panel.points, panel.error) = (
                points,
                first / Ball::from_int(rho, ROUGH).powi(2 * points as i64 - 2),
            );
        }
        panel
    }

    /// Panels between two values of u, halved while that saves points.
    fn panels(
        &self,
        [from, to]: [Ball; 2],
        highest: &Ball,
        goal: f64,
        deadline: Deadline,
    ) -> Option<Vec<Panel>> {
        const FEW_POINTS: usize = 32;
        let panel = |centre, half| self.panel(centre, half, highest, goal - SHARE_BITS);
        let (mut open, mut done) = (vec![panel((&to + &from) / 2, (to - from) / 2)], Vec::new());
        while let Some(whole) = open.pop() {
            deadline
                .check()
                .filter(|()| open.len() + done.len() < MOST_PANELS)?;
            if whole.points <= FEW_POINTS {
                done.push(whole);
                continue;
            }
            let quarter = whole.half.mul_2exp(-1);
            let halves =
                [-1, 1].map(|side| panel(&whole.centre + &quarter * side, quarter.clone()));
            let radians = (highest * (&whole.centre + &whole.half).powi(self.root)).to_f64();
            let plenty = (whole.size - goal + radians).min(1e6) as usize
                + 4 * FEW_POINTS
                + self.dim as usize;
            if whole.points > plenty
                || halves[0].points.saturating_add(halves[1].points) < whole.points
            {
                open.extend(halves);
            } else {
                done.push(whole);
            }
        }
        Some(done)
    }

    /// The values of r and the masses of a panel's nodes.
    fn nodes(&self, panel: &Panel, prec: u32, deadline: Deadline) -> Option<Vec<(Ball, Ball)>> {
        let rule = GaussLegendre::cached(panel.points, prec);
        let (centre, half) = (panel.centre.rounded(prec), panel.half.rounded(prec));
        let length = &half * self.root;
        let node = |(node, weight): (&Ball, &Ball)| {
            deadline.check()?;
            let u = node.rounded(prec) * &half + &centre;
            let jacobian = u.powi(self.root * self.dim - 1) * weight.rounded(prec) * &length;
            Some((u.powi(self.root), self.program.real(&[u]) * jacobian))
        };
        rule.nodes.iter().zip(&rule.weights).map(node).collect()
    }
}

/// The least q for which every power of r in the formula is a whole power of r^(1/q).
fn common_root(model: &Expr) -> Option<i64> {
    let mut root = rug::Integer::from(1);
    model.visit(&mut |part| {
        if let Node::Pow(base, exponent) = part.node()
            && let (Node::Sym(_), Some(exponent)) = (base.node(), exponent.as_rational())
        {
            root.lcm_mut(exponent.denom());
        }
    });
    root.to_i64().filter(|&root| root <= HIGHEST_ROOT)
}

/// Exact points and masses, so that cancellation among the moments magnifies no radius.
pub(super) struct Measure {
    pub(super) points: Vec<Ball>,
    pub(super) masses: Vec<Ball>,
    /// At least the sum of the masses' moduli.
    pub(super) mass: Ball,
    /// At least every point's modulus.
    pub(super) length: Ball,
    /// Bounds the difference between the integral and the sum.
    pub(super) error: Ball,
}

impl Measure {
    /// Aims at an error below `2^goal`.
    pub(super) fn new(
        stretches: &[Stretch],
        highest: &Ball,
        goal: f64,
        deadline: Deadline,
    ) -> Option<Self> {
        let zero = || Ball::zero(32);
        let mut measure = Self {
            points: Vec::new(),
            masses: Vec::new(),
            mass: zero(),
            length: zero(),
            error: zero(),
        };
        let goal = goal - (stretches.len() as f64).log2();
        for stretch in stretches {
            measure.add(stretch, highest, goal, deadline)?;
        }
        (measure.mass, measure.length) = (measure.mass.upper(), measure.length.upper());
        measure.error.is_finite().then_some(measure)
    }

    fn add(
        &mut self,
        stretch: &Stretch,
        highest: &Ball,
        goal: f64,
        deadline: Deadline,
    ) -> Option<()> {
        let mut ends_prec = 256;
        let (panels, tail) = loop {
            let (end, tail) = stretch.end(goal, ends_prec)?;
            let ends = [evaluate(&stretch.from, ends_prec).re(), end];
            let ends = ends.map(|r| r.pow_rational(&(1, stretch.root).into()));
            let panels = stretch.panels(ends, highest, goal, deadline)?;
            let depth = panels
                .iter()
                .map(|panel| panel.size - goal)
                .fold(0.0, f64::max);
            if depth + 64.0 <= f64::from(ends_prec) {
                break (panels, tail);
            }
            ends_prec = Some(2.0 * depth + 128.0).filter(|&bits| bits < 1e6)? as u32;
        };
        self.error += tail;
        for panel in panels {
            self.error += &panel.error;
            if panel.points > 0 {
                self.add_panel(stretch, &panel, highest, goal, deadline)?;
            }
        }
        Some(())
    }

    /// Raises the precision until rounding is within the panel's share.
    fn add_panel(
        &mut self,
        stretch: &Stretch,
        panel: &Panel,
        highest: &Ball,
        goal: f64,
        deadline: Deadline,
    ) -> Option<()> {
        let bits = (panel.size - goal + SHARE_BITS).max(0.0) as u32 + stretch.dim.ilog2() + 10;
        for prec in [bits, bits + 32, 2 * bits + 128] {
            let nodes = stretch.nodes(panel, prec, deadline)?;
            let (mut mass, mut rounding, mut length) =
                (Ball::zero(32), Ball::zero(32), Ball::zero(32));
            for (x, c) in &nodes {
                let size = c.rounded(32).abs();
                rounding += c.radius().with_prec(32) + x.radius().with_prec(32) * &size * highest;
                mass += size;
                length = length.max(&x.rounded(32).abs_upper()).upper();
            }
            if rounding.log2() <= goal - SHARE_BITS + 2.0 {
                self.points.extend(nodes.iter().map(|(x, _)| x.mid()));
                self.masses.extend(nodes.iter().map(|(_, c)| c.mid()));
                (self.mass, self.length) = (&self.mass + mass, self.length.max(&length));
                self.error += rounding;
                return Some(());
            }
        }
        None
    }
}
