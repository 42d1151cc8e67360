//! A formula along a path that ends at a point: its germ, and from that its derivatives.

use num_traits::Signed;

use super::Fault::{Undefined, Unknown};
use super::Outcome;
use super::function::Function;
use super::germ::Germ::{self, Fixed, Series, Vast};
use super::literal::{Evaluator, Point, all, compare, connect};
use super::number::{Number, ratio, whole};
use super::tree::{Kind, Tree, axis, is_lag};

/// The terms that are carried at first, and again if too many of them cancel.
const LENGTHS: [usize; 2] = [1, 7];
const HIGHEST_DERIVATIVE: i64 = 8;

/// Calls `attempt` with ε, to more terms if it abstains.
pub(super) fn with_epsilon<T>(extra: usize, attempt: impl Fn(Germ) -> Outcome<T>) -> Outcome<T> {
    let [short, long] = LENGTHS.map(|length| Germ::monomial(1, length + extra));
    match attempt(short) {
        Err(Unknown) => attempt(long),
        outcome => outcome,
    }
}

/// Names that move with ε, while the others keep their values.
pub(super) struct Path<'a> {
    evaluator: &'a Evaluator,
    rest: &'a Point,
    moving: Vec<(&'a str, Germ)>,
    /// On a path along one variable at unit speed: that variable, and whether it falls.
    along: Option<(&'a str, bool)>,
}

impl<'a> Path<'a> {
    pub(super) fn new(
        evaluator: &'a Evaluator,
        rest: &'a Point,
        moving: Vec<(&'a str, Germ)>,
    ) -> Self {
        Self {
            evaluator,
            rest,
            moving,
            along: None,
        }
    }

    /// The path on which a variable is ε above its value, or below it. The distance moves with a
    /// coordinate.
    pub(super) fn along(
        evaluator: &'a Evaluator,
        rest: &'a Point,
        (variable, falls): (&'a str, bool),
        epsilon: &Germ,
    ) -> Outcome<Self> {
        let start = Fixed(rest.get(variable).ok_or(Unknown)?.clone());
        let step = if falls { &epsilon.negated() } else { epsilon };
        let mut moving = vec![(variable, start.plus(step)?)];
        if let (Some(r), Some(1..)) = (rest.get("r"), axis(variable)) {
            let growth = moving[0].1.plus(&start)?.times(step)?;
            let square = growth.plus(&Fixed(r.times(r)))?;
            moving.push(("r", square.power(&ratio(1, 2).into())?));
        }
        Ok(Self {
            along: Some((variable, falls)),
            ..Self::new(evaluator, rest, moving)
        })
    }

    /// `Undefined` says that there is no literal value for any small ε.
    pub(super) fn germ(&self, tree: &Tree) -> Outcome<Germ> {
        self.evaluator.spend(1)?;
        let parts = &tree.parts[..];
        let literal = || self.evaluator.value(tree, self.rest).map(Fixed);
        match &tree.kind {
            Kind::Number(_) => literal(),
            Kind::Name(name) => match self.moving.iter().find(|(own, _)| own == name) {
                Some((_, germ)) => Ok(germ.clone()),
                None => literal(),
            },
            Kind::If => self.germ(&parts[2 - usize::from(self.truth(&parts[0])?)]),
            Kind::Normalised => self.normalised(parts),
            Kind::Derivative(variable) => match self.germ(&parts[1])? {
                Fixed(order) => self.derivative(&parts[0], variable, &order),
                _ => Err(Unknown),
            },
            Kind::Shifted(_) | Kind::Window | Kind::Compare(_) | Kind::And | Kind::Or => {
                Err(Unknown)
            }
            operation => self.apply(operation, &self.germs(parts)?),
        }
    }

    fn germs(&self, trees: &[Tree]) -> Outcome<Vec<Germ>> {
        all(trees.iter().map(|tree| self.germ(tree)))
    }

    pub(super) fn truth(&self, condition: &Tree) -> Outcome<bool> {
        connect(condition, &|relation, sides| {
            let sides = self.germs(sides)?;
            match fixed(&sides) {
                Some(values) => compare(relation, values),
                None => Ok(relation.holds(order_of(&sides[0], &sides[1])?)),
            }
        })
    }

    fn normalised(&self, parts: &[Tree]) -> Outcome<Germ> {
        let ends = self.germs(&parts[1..])?;
        let is_singular = ends[0].vanishes() && ends[0].leading().is_some();
        match &ends[1] {
            Fixed(order) if is_singular && order.is_positive() => Ok(Germ::monomial(0, 1)),
            _ => self.germ(&parts[0]),
        }
    }

    fn derivative(&self, of: &Tree, variable: &str, order: &Number) -> Outcome<Germ> {
        let along = self.along.filter(|(own, _)| *own == variable);
        let ((_, falls), order) = along.zip(count(order)).ok_or(Unknown)?;
        let germ = (0..order).try_fold(self.germ(of)?, |germ, _| germ.slope())?;
        Ok(match falls && order % 2 == 1 {
            true => germ.negated(),
            false => germ,
        })
    }

    fn apply(&self, operation: &Kind, operands: &[Germ]) -> Outcome<Germ> {
        if let Some(values) = fixed(operands) {
            return self.evaluator.apply(operation, &values).map(Fixed);
        }
        let length = |germ: &Germ| match germ {
            Series(_, terms) => terms.len() as u64,
            _ => 1,
        };
        let work = operands.iter().map(|germ| 4 + 2 * length(germ).pow(2));
        self.evaluator.spend(work.sum())?;
        match (operation, operands) {
            (Kind::Sum, [first, rest @ ..]) => {
                (rest.iter()).try_fold(first.clone(), |sum, term| sum.plus(term))
            }
            (Kind::Product, [first, rest @ ..]) => {
                (rest.iter()).try_fold(first.clone(), |all, factor| all.times(factor))
            }
            (Kind::Negative, [x]) => Ok(x.negated()),
            (Kind::Reciprocal, [x]) => x.power(&(-1).into()),
            (Kind::Power, [base, Fixed(exponent)]) => base.power(exponent),
            (Kind::Power, [Fixed(zero), exponent]) if zero.is_zero() => {
                let is_positive = exponent.limit().is_ok_and(|own| own.is_positive());
                is_positive.then(|| Fixed(0.into())).ok_or(Unknown)
            }
            (Kind::Power, [base, exponent]) => {
                let log = self.apply(&Kind::Call(Function::Log), std::slice::from_ref(base))?;
                self.apply(&Kind::Call(Function::Exp), &[log.times(exponent)?])
            }
            (Kind::Call(function), [orders @ .., x]) => self.call(*function, orders, x),
            _ => Err(Unknown),
        }
    }

    fn call(&self, function: Function, orders: &[Germ], x: &Germ) -> Outcome<Germ> {
        use Function::*;
        match (function, orders) {
            (Abs, _) => match x.sign() {
                Ok(sign) => Ok(if sign.is_lt() { x.negated() } else { x.clone() }),
                Err(_) => Ok(Germ::series(whole(0), vec![x.taylor()?[0].abs()])),
            },
            (Pos, _) => self.call(Max, &[Fixed(0.into())], x),
            (Min | Max, [a]) => match order_of(a, x)?.is_gt() == (function == Max) {
                true => Ok(a.clone()),
                false => Ok(x.clone()),
            },
            (Sinc, _) if x.leading().is_some() => {
                self.call(Sin, &[], x)?.times(&x.power(&(-1).into())?)
            }
            _ => {
                let orders = fixed(orders).ok_or(Unknown)?;
                singular(function, &orders, x).unwrap_or_else(|| self.regular(function, orders, x))
            }
        }
    }

    /// f(x) = f(x₀) + ∫ f′(x)·x′ dε, for which f′(x) needs one term fewer.
    fn regular(&self, function: Function, mut args: Vec<Number>, x: &Germ) -> Outcome<Germ> {
        let mut inner = x.taylor()?;
        (function.is_off_cut(&args, &inner[0]).then_some(())).ok_or(Unknown)?;
        let orders = args.iter().cloned().map(Fixed);
        let mut bound: Vec<_> = ["a", "b", "c"].into_iter().zip(orders).collect();
        args.push(inner[0].clone());
        // A pole at the end of the path says nothing of the points before it.
        let value = self.evaluator.apply(&Kind::Call(function), &args);
        let mut terms = vec![value.map_err(|_| Unknown)?];
        let speed = Germ::series(whole(0), inner.clone()).slope()?;
        inner.pop();
        if !inner.is_empty() {
            bound.push(("x", Germ::series(whole(0), inner.clone())));
            let outer = Path::new(self.evaluator, self.rest, bound).germ(function.derivative()?);
            let slope = outer.map_err(|_| Unknown)?.times(&speed)?.taylor()?;
            for (k, term) in (1..).zip(&slope).take(inner.len()) {
                terms.push(term.times(&ratio(1, k).into()));
            }
        }
        Ok(Germ::series(whole(0), terms))
    }
}

fn fixed(germs: &[Germ]) -> Option<Vec<Number>> {
    let value = |germ: &Germ| match germ {
        Fixed(value) => Some(value.clone()),
        _ => None,
    };
    germs.iter().map(value).collect()
}

fn order_of(a: &Germ, b: &Germ) -> Outcome<std::cmp::Ordering> {
    a.minus(b)?.sign().map_err(|_| Unknown)
}

fn count(order: &Number) -> Option<usize> {
    let order = order.integer()?;
    ((0..=HIGHEST_DERIVATIVE).contains(&order)).then_some(order as usize)
}

/// The leading behaviour where a real argument tends to 0 or to infinity (DLMF 10.7.3, 10.25.3
/// and 10.30).
fn singular(function: Function, orders: &[Number], x: &Germ) -> Option<Outcome<Germ>> {
    use Function::*;
    let (order, sign) = (x.leading()?.0, x.sign().ok()?);
    let logarithmic = || Ok(Germ::below(ratio(-1, 64)));
    let power = |exponent: Number, factor: Outcome<Number>| {
        let half = x.times(&Fixed(ratio(1, 2).into()))?;
        let first = Germ::series(whole(0), vec![factor.map_err(|_| Unknown)?]);
        half.power(&exponent)?.times(&first)
    };
    let (grows, fades) = (order.is_negative(), order.is_positive());
    Some(match (function, orders) {
        (Exp, _) if grows && sign.is_lt() => Ok(Germ::flat()),
        _ if sign.is_lt() => return None,
        (Exp | Sinh | Cosh, _) if grows => Ok(Vast),
        (Erfc | BesselK, _) if grows => Ok(Germ::flat()),
        (Log, _) if grows || fades => logarithmic(),
        (BesselK, [nu]) if fades && nu.is_zero() => logarithmic(),
        (BesselK, [nu]) if fades && nu.is_positive() => {
            let factor = Gamma.of(orders).and_then(|own| own.over(&2.into()));
            power(nu.negated(), factor)
        }
        (BesselJ | BesselI, [nu]) if fades && nu.integer().is_none() => {
            let factor = Gamma.of(&[nu.plus(&1.into())]);
            power(nu.clone(), factor.and_then(|own| own.reciprocal()))
        }
        _ => return None,
    })
}

impl Evaluator {
    /// The limit from above of the derivative; in a parameter, that from below must be the same.
    pub(super) fn derivative(&self, parts: &[Tree], variable: &str, at: &Point) -> Outcome<Number> {
        let order = self.value(&parts[1], at)?;
        let extra = count(&order).ok_or(Unknown)?;
        if extra == 0 {
            return self.value(&parts[0], at);
        }
        let side = |falls| {
            let limit = with_epsilon(extra, |epsilon| {
                let path = Path::along(self, at, (variable, falls), &epsilon)?;
                path.derivative(&parts[0], variable, &order)?.limit()
            });
            limit.map_err(|_| Unknown)
        };
        let above = side(false)?;
        if is_lag(variable) || variable == "w" {
            return Ok(above);
        }
        self.value(&parts[0], at).map_err(|_| Unknown)?;
        match above.differs(&side(true)?) {
            true => Err(Undefined),
            false => Ok(above),
        }
    }
}
