//! A model as a function of the whole lag: of r, t and the coordinates x1, x2, …, and perhaps complex.

use std::fmt;

use rug::Rational;

use super::singular::Need;
use super::value::Site;
use super::{Expr, Interval, Node, Operation, Symbol};
use crate::Error;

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

    /// The value where each variable of the lag has its image, for almost all values of those
    /// that stay free. `None` where there is no value, or none is proved.
    fn at_site(&self, image: &impl Fn(Axis) -> Expr) -> Option<Expr> {
        Site::new(&|symbol| symbol.expr().at_axes(image)).value(self)
    }

    /// The function where these variables are 0.
    pub(crate) fn at_zero(&self, axes: &[Axis]) -> Option<Expr> {
        self.at_site(&|axis| axis.expr() * i64::from(!axes.contains(&axis)))
    }

    /// Whether the function may jump, as an `if` does, or 0^0.
    pub(crate) fn has_cases(&self) -> bool {
        self.any(&|part| matches!(part.node(), Node::If(..)) || part.may_be_indeterminate())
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

    /// The exact value at a lag; `None` where there is none, or none is proved.
    pub(crate) fn value_at(&self, lag: &Lag) -> Option<Expr> {
        self.expr.at_site(&|axis| lag.along(axis))
    }

    /// The exact value at lag 0.
    pub(crate) fn at_origin(&self) -> Option<Expr> {
        self.value_at(&Lag::default())
    }

    /// The value at lag 0, for a caller that proves by other means that there is one. A limit that
    /// exists is the limit along any line on which the formula is defined.
    pub(crate) fn at_origin_if_any(&self) -> Option<Expr> {
        let slope = |axis: Axis| match axis {
            Axis::Coordinate(index) => 10 * i64::from(index) + 7,
            _ => 5,
        };
        let square = (1..=self.dim).map(|index| slope(Axis::Coordinate(index)).pow(2));
        let length = Expr::int(square.sum()).sqrt();
        let on_line = |axis: Axis| match axis {
            Axis::Distance => &length * axis.expr(),
            _ => Axis::Distance.expr() * slope(axis),
        };
        self.at_origin().or_else(|| {
            let line = self.expr.through(&|part| part.at_axes(&on_line));
            line.filter(|_| !self.expr.has_cases())?
                .at_zero(&[Axis::Distance])
        })
    }

    /// The model where `axis` is r > 0 and the other variables are 0, for almost all r.
    pub(crate) fn margin(&self, axis: Axis) -> Option<Expr> {
        self.expr.at_site(&on_axis(axis, Axis::Distance.expr()))
    }

    /// The margin, if it is right at every r > 0. It could be wrong only where a model in several
    /// variables is singular, so it is compared there.
    pub(crate) fn exact_margin(&self, axis: Axis) -> Option<Expr> {
        let (margin, mut needs, mut places) = (self.margin(axis)?, Vec::new(), Vec::new());
        if self.axes() != [axis] {
            (self.expr).visit(&mut |part| needs.extend(Need::of_node(part, &Expr::clone)));
        }
        for need in needs.iter().filter(|own| matches!(own, Need::NonZero(_))) {
            let along = (need.subject()).at_axes(&on_axis(axis, Axis::Distance.expr()));
            if !along.is_constant() && !along.has_positive_real_part() {
                places.extend(Interval::half_line().zeros(&along, &Symbol::r())?);
            }
        }
        let is_right = |place: &Expr| {
            let truth = || self.expr.at_site(&on_axis(axis, place.clone()));
            let own = margin.at_site(&|_| place.clone());
            own.is_none_or(|own| truth().is_some_and(|truth| truth.equals(&own)))
        };
        places.iter().all(is_right).then_some(margin)
    }
}

/// The lag of this length along an axis. Along a coordinate the distance moves too.
fn on_axis(axis: Axis, length: Expr) -> impl Fn(Axis) -> Expr {
    move |own| &length * i64::from(own == axis || (own == Axis::Distance && axis != Axis::Time))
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
