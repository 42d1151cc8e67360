//! A model as a function of the whole lag: of r, t and the coordinates x1, x2, …, and perhaps complex.
//!
//! Its value at a lag is found by taking the branch of each `if` that holds there, and then, where
//! what is left is singular, the limit.

use std::fmt;

use rug::Rational;

use super::local::{self, Limit, Place};
use super::{Expr, Node, Operation, Piece, Symbol, evaluate, hides_pole};
use crate::Error;

/// Limits are taken along these directions, which must agree. No simple form vanishes on them.
const DIRECTIONS: [[i64; 4]; 2] = [[7, 17, 29, 43], [-31, 5, -13, 3]];

/// A variable of the lag.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Axis {
    /// r, the length of the lag in space.
    Distance,
    /// x1, x2, …, counted from 1.
    Coordinate(u32),
    /// t.
    Time,
}

impl Axis {
    pub(crate) fn named(name: &str) -> Option<Self> {
        let index = |digits: &str| digits.parse().ok().filter(|_| !digits.starts_with('0'));
        match name {
            "r" => Some(Axis::Distance),
            "t" => Some(Axis::Time),
            _ => index(name.strip_prefix('x')?).map(Axis::Coordinate),
        }
    }

    pub(crate) fn symbol(self) -> Symbol {
        match self {
            Axis::Distance => Symbol::r(),
            Axis::Coordinate(index) => Symbol::real(&format!("x{index}")),
            Axis::Time => Symbol::real("t"),
        }
    }

    pub(crate) fn expr(self) -> Expr {
        self.symbol().expr()
    }
}

impl fmt::Display for Axis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.symbol().name())
    }
}

/// A lag in space and time. Coordinates that are left out are 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Lag {
    pub(crate) space: Vec<Rational>,
    pub(crate) time: Rational,
}

impl Lag {
    fn coordinate(&self, index: u32) -> Expr {
        let value = self.space.get(index as usize - 1);
        value.map_or_else(|| Expr::int(0), Expr::from)
    }

    /// r².
    pub(crate) fn square(&self) -> Rational {
        self.space.iter().map(|x| x.clone().square()).sum()
    }

    pub(crate) fn along(&self, axis: Axis) -> Expr {
        match axis {
            Axis::Distance => Expr::from(self.square()).sqrt(),
            Axis::Coordinate(index) => self.coordinate(index),
            Axis::Time => (&self.time).into(),
        }
    }
}

impl Expr {
    /// The variables of the lag that occur, in the order r, x1, x2, …, t.
    pub(crate) fn axes(&self) -> Vec<Axis> {
        let symbols = self.symbols();
        let mut axes: Vec<Axis> = symbols
            .iter()
            .filter_map(|own| Axis::named(own.name()))
            .collect();
        axes.sort();
        axes
    }

    /// Puts a value for each variable of the lag, all at once.
    pub(crate) fn at_axes(&self, value: &impl Fn(Axis) -> Expr) -> Expr {
        match self.node() {
            _ if self.is_constant() => self.clone(),
            Node::Sym(symbol) => Axis::named(symbol.name()).map_or_else(|| self.clone(), value),
            _ => self.map(|child| child.at_axes(value)),
        }
    }

    /// The formula with one variable of the lag reversed, which leaves a distance as it is.
    pub(crate) fn mirrored(&self, axis: Axis) -> Expr {
        match axis {
            Axis::Distance => self.clone(),
            _ => self.subs(&axis.symbol(), &-axis.expr()),
        }
    }

    /// The index of the last coordinate that occurs, or 0.
    pub(crate) fn highest_coordinate(&self) -> u32 {
        let index = |axis| match axis {
            Axis::Coordinate(index) => index,
            _ => 0,
        };
        self.axes().into_iter().map(index).max().unwrap_or(0)
    }

    /// The function where one variable is 0. Where that is singular, each largest part in that variable
    /// alone takes its limit.
    pub(crate) fn at_zero(&self, axis: Axis) -> Option<Expr> {
        let put = |part: &Expr| part.subs(&axis.symbol(), &Expr::int(0));
        let direct = put(self);
        if !direct.is_undefined() && !hides_pole(self, &put) {
            return Some(direct);
        }
        let is_own = |part: &Expr| part.axes() == [axis];
        let value = match self.node() {
            _ if is_own(self) => Field::new(self, self.highest_coordinate().max(1))
                .ok()?
                .at_origin()?,
            Node::Mul(factors) if factors.iter().any(is_own) => {
                let (own, others): (Vec<_>, Vec<_>) = factors.iter().cloned().partition(is_own);
                Expr::product(own).at_zero(axis)? * Expr::product(others).at_zero(axis)?
            }
            // Its operands' values would hide the pole again.
            _ if !direct.is_undefined() && !matches!(self.node(), Node::Add(_)) => return None,
            _ => self.map(|child| child.at_zero(axis).unwrap_or_else(Expr::undefined)),
        };
        (!value.is_undefined()).then_some(value)
    }

    /// Whether an `if` occurs, so that the function may jump.
    pub(crate) fn has_cases(&self) -> bool {
        self.any(&|part| matches!(part.node(), Node::If(..)))
    }
}

/// A function of the lag in R^dim and in time.
#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub(crate) expr: Expr,
    pub(crate) dim: u32,
    /// How parts of it were made. These are hints, and no rule reads them.
    pub(crate) operations: Vec<Operation>,
}

impl Field {
    /// Refuses a formula with a name that is no variable of the lag in this dimension.
    pub(crate) fn new(expr: &Expr, dim: u32) -> Result<Self, Error> {
        for symbol in expr.symbols() {
            match Axis::named(symbol.name()).filter(|axis| axis.symbol() == symbol) {
                Some(Axis::Coordinate(index)) if index > dim => {
                    return Err(Error::new(format!("there is no `x{index}` in R^{dim}")));
                }
                Some(_) => {}
                None => return Err(Error::new(format!("`{}` has no value", symbol.name()))),
            }
        }
        if expr.is_undefined() {
            return Err(Error::new("the formula is undefined"));
        }
        Ok(Self {
            expr: expr.clone(),
            dim,
            operations: Vec::new(),
        })
    }

    pub(crate) fn axes(&self) -> Vec<Axis> {
        self.expr.axes()
    }

    pub(crate) fn has_time(&self) -> bool {
        self.expr.has(&Axis::Time.symbol())
    }

    /// The exact value at a lag; `None` where none is found, or the limits along two lines differ.
    pub(crate) fn value_at(&self, lag: &Lag) -> Option<Expr> {
        self.continued(&self.taken_at(&self.expr, lag)?, lag)
    }

    /// The exact value at lag 0.
    pub(crate) fn at_origin(&self) -> Option<Expr> {
        self.value_at(&Lag::default())
    }

    /// The formula with each `if` replaced by the branch that it takes at `lag`.
    fn taken_at(&self, expr: &Expr, lag: &Lag) -> Option<Expr> {
        let taken = match expr.node() {
            _ if !expr.has_cases() => expr.clone(),
            Node::If(test, tested, then, otherwise) => {
                let sign = self.continued(&self.taken_at(tested, lag)?, lag)?.sign()?;
                self.taken_at(if test.passes(sign) { then } else { otherwise }, lag)?
            }
            _ => expr.map(|child| self.taken_at(child, lag).unwrap_or_else(Expr::undefined)),
        };
        (!taken.is_undefined()).then_some(taken)
    }

    /// The value of a formula without cases, or its limit.
    fn continued(&self, expr: &Expr, lag: &Lag) -> Option<Expr> {
        let put = |part: &Expr| part.at_axes(&|axis| lag.along(axis));
        let direct = put(expr);
        if evaluate(&direct, 256).is_finite() && !hides_pole(expr, &put) {
            return Some(direct);
        }
        let limit = |direction: &[i64; 4]| {
            let first = Piece::split(&self.on_line(expr, lag, direction)).swap_remove(0);
            match local::limit(&first.value, &Symbol::r(), &Place::origin())? {
                Limit::Finite(value) => Some(value),
                Limit::Infinite => None,
            }
        };
        let (first, second) = (limit(&DIRECTIONS[0])?, limit(&DIRECTIONS[1])?);
        first.equals(&second).then_some(first)
    }

    /// The formula at lag + r·direction.
    fn on_line(&self, expr: &Expr, lag: &Lag, direction: &[i64; 4]) -> Expr {
        let (step, axes) = (Symbol::r().expr(), expr.axes());
        let slope = |index: u32| direction[1 + index as usize % 3] + 50 * i64::from(index / 3);
        let moved = |index: u32| lag.coordinate(index) + &step * slope(index);
        let coordinate = |axis: &Axis| match axis {
            Axis::Coordinate(index) => Some(*index),
            _ => None,
        };
        let moving: Vec<u32> = axes.iter().filter_map(coordinate).collect();
        let others = (1..=self.dim).find(|index| !moving.contains(index));
        expr.at_axes(&|axis| match axis {
            Axis::Time => lag.along(axis) + &step * direction[0],
            Axis::Coordinate(index) => moved(index),
            Axis::Distance if moving.is_empty() => lag.along(axis) + &step * direction[1].abs(),
            Axis::Distance => {
                let growth = |index: u32| moved(index).pow(2) - lag.coordinate(index).pow(2);
                let all = moving.iter().copied().chain(others);
                (Expr::sum(all.map(growth)) + Expr::from(lag.square()))
                    .expand()
                    .sqrt()
            }
        })
    }
}

impl serde::Serialize for Axis {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> serde::Deserialize<'de> for Axis {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        Axis::named(&name).ok_or_else(|| serde::de::Error::custom("expected r, t or a coordinate"))
    }
}
