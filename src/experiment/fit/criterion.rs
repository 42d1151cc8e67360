//! The model's variogram as a function of its parameters, and its distance from the empirical one:
//! Q = Σ N/2 · (log γ̂ − log γ)² over the bins (Vafaei et al. 2023, section 5).

use crate::arith::{Ball, CBall};
use crate::experiment::variogram::{Bin, MeanLag};
use crate::formula::estimate::Estimate;
use crate::formula::local::{self, Limit, Place};
use crate::formula::{Axis, Expr, Func, Node, Program, Role, Symbol};

/// C(0) − C(h) is rounding noise below this fraction of C(0).
const CANCELLATION: f64 = 1e-10;

pub(super) struct Criterion<'a> {
    pub(super) bins: &'a [Bin],
    axes: Vec<Axis>,
    /// The model, of the axes and then the parameters.
    quick: Estimate,
    careful: Program,
    /// The formula has functions that `f64` often cannot reach.
    needs_balls: bool,
    origin: Origin,
}

/// How C(0) is found.
enum Origin {
    /// The formula is a variogram already.
    Unneeded,
    Formula(Estimate),
    /// From the branch that holds at 0, very near there.
    Nearby(Box<Program>),
}

impl<'a> Criterion<'a> {
    pub(super) fn new(model: &Expr, role: Role, parameters: &[Symbol], bins: &'a [Bin]) -> Self {
        let axes = model.axes();
        let lag = axes.iter().map(|axis| axis.symbol());
        let variables: Vec<_> = lag.chain(parameters.iter().cloned()).collect();
        let origin = if role == Role::Variogram {
            Origin::Unneeded
        } else {
            let branch = branch_at_origin(model, parameters);
            match at_origin(&branch, parameters) {
                Some(value) => Origin::Formula(Estimate::of_several(&value, parameters)),
                None => Origin::Nearby(Program::new(&branch, &variables).into()),
            }
        };
        let is_hard = |part: &Expr| {
            use Func::{Hyp1f1, Hyp2f1, HyperU};
            matches!(part.node(), Node::Call(Hyp1f1 | Hyp2f1 | HyperU, _))
        };
        Self {
            bins,
            axes,
            quick: Estimate::of_several(model, &variables),
            careful: Program::new(model, &variables),
            needs_balls: model.any(&is_hard),
            origin,
        }
    }

    /// The model's variogram at each lag. `careful` guards against cancellation inside the formula.
    pub(super) fn variogram<'b>(
        &self,
        values: &[f64],
        lags: impl Iterator<Item = &'b MeanLag>,
        careful: bool,
    ) -> Vec<f64> {
        let mut point = [&vec![0.0; self.axes.len()], values].concat();
        let sill = match &self.origin {
            Origin::Unneeded => None,
            Origin::Formula(value) => Some(value.at_point(values)),
            Origin::Nearby(branch) => {
                point[..self.axes.len()].fill(1e-60);
                Some(in_balls(branch, &point, 1024))
            }
        };
        let at = |lag: &MeanLag| {
            for (x, axis) in point.iter_mut().zip(&self.axes) {
                *x = lag.along(*axis);
            }
            let mut value = self.quick.at_point(&point);
            if careful || self.needs_balls && value.is_nan() {
                value = in_balls(&self.careful, &point, 192);
            }
            match sill {
                Some(sill) if (sill - value).abs() < CANCELLATION * sill.abs() => 0.0,
                Some(sill) => sill - value,
                None => value,
            }
        };
        lags.map(at).collect()
    }

    /// The terms whose squares add up to Q; `None` unless the model is positive at every bin.
    pub(super) fn residuals(&self, values: &[f64], careful: bool) -> Option<Vec<f64>> {
        let model = self.variogram(values, self.bins.iter().map(|bin| &bin.lag), careful);
        let residual = |(bin, model): (&Bin, f64)| {
            let residual = (bin.pairs as f64 / 2.0).sqrt() * (model / bin.semivariance).ln();
            residual.is_finite().then_some(residual)
        };
        self.bins.iter().zip(model).map(residual).collect()
    }

    /// Q, which is infinite where it is undefined.
    pub(super) fn at(&self, values: &[f64], careful: bool) -> f64 {
        (self.residuals(values, careful))
            .map_or(f64::INFINITY, |terms| terms.iter().map(|x| x * x).sum())
    }
}

impl MeanLag {
    pub(super) fn along(&self, axis: Axis) -> f64 {
        match axis {
            Axis::Distance => self.distance,
            Axis::Coordinate(index) => self.space[index as usize - 1],
            Axis::Time => self.time,
        }
    }
}

fn in_balls(program: &Program, point: &[f64], prec: u32) -> f64 {
    let exact = |x: &f64| (x.is_finite()).then(|| CBall::from(&Ball::from_f64(*x, prec)));
    let point: Option<Vec<_>> = point.iter().map(exact).collect();
    let value = point.map(|point| program.value(&point).to_real());
    (value.filter(Ball::is_finite)).map_or(f64::NAN, |value| value.to_f64())
}

/// The formula with each `if` that lag 0 decides replaced by its branch there.
fn branch_at_origin(expr: &Expr, parameters: &[Symbol]) -> Expr {
    let expr = expr.map(|child| branch_at_origin(child, parameters));
    if let Node::If(test, tested, then, otherwise) = expr.node()
        && let Some(value) = at_origin(tested, parameters)
        && let Some(sign) = signed(&value, parameters, Symbol::positive).sign()
    {
        return if test.passes(sign) { then } else { otherwise }.clone();
    }
    expr
}

/// The value or the limit at lag 0, as a formula in the parameters. A limit takes them as positive.
fn at_origin(expr: &Expr, parameters: &[Symbol]) -> Option<Expr> {
    if expr.axes().is_empty() {
        return Some(expr.clone());
    }
    let usual: Vec<_> = (0..parameters.len())
        .map(|k| 1.3 + 0.11 * k as f64)
        .collect();
    let is_finite = |value: &Expr| {
        let value = Estimate::of_several(value, parameters).at_point(&usual);
        value.is_finite()
    };
    let direct = match expr.node() {
        Node::Sym(_) => Expr::int(0),
        _ => expr.map(|child| at_origin(child, parameters).unwrap_or_else(Expr::undefined)),
    };
    if is_finite(&direct) {
        return Some(direct);
    }
    let on_ray = signed(expr, parameters, Symbol::positive).at_axes(&|_| Symbol::r().expr());
    match local::limit(&on_ray, &Symbol::r(), &Place::origin())? {
        Limit::Finite(value) => Some(signed(&value, parameters, Symbol::real)).filter(is_finite),
        Limit::Infinite => None,
    }
}

/// The formula with its parameters as symbols of another kind.
fn signed(expr: &Expr, parameters: &[Symbol], kind: fn(&str) -> Symbol) -> Expr {
    let is_parameter = |own: &Symbol| parameters.iter().any(|name| name.name() == own.name());
    let own = expr.symbols().into_iter().filter(is_parameter);
    own.fold(expr.clone(), |expr, own| {
        expr.subs(&own, &kind(own.name()).expr())
    })
}
