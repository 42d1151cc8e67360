//! A function of the whole lag along one of its axes.

use super::{Axis, Expr, Field, Func, Node, Symbol, evaluate};

impl Field {
    /// The model where `axis` is r > 0 and the other variables are 0, as a function of r.
    /// Along a coordinate the distance moves too. `None` where no limit is found for a singular part.
    pub(crate) fn margin(&self, axis: Axis) -> Option<Expr> {
        Ray { field: self, axis }.along(&self.expr)
    }
}

struct Ray<'a> {
    field: &'a Field,
    axis: Axis,
}

impl Ray<'_> {
    fn moves(&self, axis: Axis) -> bool {
        axis == self.axis || (axis == Axis::Distance && self.axis != Axis::Time)
    }

    fn is_still(&self, expr: &Expr) -> bool {
        !expr.axes().into_iter().any(|axis| self.moves(axis))
    }

    fn along(&self, expr: &Expr) -> Option<Expr> {
        match expr.node() {
            _ if expr.is_constant() => Some(expr.clone()),
            Node::Sym(symbol) => Some(match self.moves(Axis::named(symbol.name())?) {
                true => Symbol::r().expr(),
                false => Expr::int(0),
            }),
            Node::If(test, tested, then, otherwise) => match self.along(tested)? {
                fixed if fixed.is_constant() => {
                    self.along([otherwise, then][usize::from(test.passes(fixed.sign()?))])
                }
                tested => Some(Expr::branch(
                    *test,
                    tested,
                    self.along(then)?,
                    self.along(otherwise)?,
                )),
            },
            _ => self.by_parts(expr).or_else(|| self.by_limit(expr)),
        }
    }

    /// The operation on its operands' limits, where it is continuous at them.
    fn by_parts(&self, expr: &Expr) -> Option<Expr> {
        let parts = expr.children().into_iter().map(|child| self.along(child));
        let parts: Vec<Expr> = parts.collect::<Option<_>>()?;
        let mut images = parts.iter().cloned();
        let whole = expr.map(|_| images.next().unwrap_or_else(Expr::undefined));
        let is_regular = match expr.node() {
            _ if whole.is_undefined() => false,
            Node::Pow(..) if parts[1].is_positive() => true,
            Node::Pow(..) if parts[0].is_constant() => !evaluate(&parts[0], 128).contains_zero(),
            Node::Pow(..) => !parts[0].vanishes(),
            Node::Call(..) if whole.is_constant() => evaluate(&whole, 128).is_finite(),
            // An argument that has come to rest may rest on a pole.
            Node::Call(..) => whole.is_switch() || !parts.last()?.is_constant(),
            _ => true,
        };
        is_regular.then_some(whole)
    }

    fn by_limit(&self, expr: &Expr) -> Option<Expr> {
        if self.is_still(expr) {
            return Field::new(expr, self.field.dim).ok()?.at_origin();
        }
        let factors = expr.factors().iter();
        let (still, moving): (Vec<_>, Vec<_>) =
            factors.clone().cloned().partition(|own| self.is_still(own));
        let apart = || {
            (still.len() > 1).then_some(())?;
            Some(self.along(&Expr::product(still))? * self.along(&Expr::product(moving))?)
        };
        apart().or_else(|| {
            let leading = |own: &Expr| self.leading(own).unwrap_or_else(|| own.clone());
            let simpler = Expr::product(factors.map(leading));
            self.along(Some(&simpler).filter(|simpler| *simpler != expr)?)
        })
    }

    /// For a power of a function whose argument tends to 0, a power of that argument whose ratio
    /// to it tends to 1 (DLMF 10.7.3, 10.30.1, 10.30.2).
    fn leading(&self, factor: &Expr) -> Option<Expr> {
        let (base, power) = factor.as_power();
        let Node::Call(func, args) = base.node() else {
            return None;
        };
        let (order, x) = (&args[0], args.last()?);
        let has_order = order.is_constant() && order.is_positive();
        let first = match func {
            _ if !power.is_integer() || !self.along(x)?.is_zero() => return None,
            Func::Sin | Func::Sinh | Func::Tan | Func::Tanh | Func::Atan => x.clone(),
            Func::BesselJ | Func::BesselI if has_order => (x / 2).pow(order) / (order + 1).gamma(),
            Func::BesselK if has_order => order.gamma() / 2 / (x / 2).pow(order),
            _ => return None,
        };
        Some(first.pow(power))
    }
}

#[test]
fn a_margin_takes_limits_and_branches() {
    use super::tests::expr;
    let margin = |text: &str, axis| {
        let model = crate::Formula::parse(text).unwrap().field(2).unwrap();
        model.margin(axis)
    };
    for (text, axis, expected) in [
        ("exp(-r)*sin(t)/t", Axis::Distance, "exp(-r)"),
        (
            "exp(-r)*cos(x1 + x2)",
            Axis::Coordinate(1),
            "exp(-r)*cos(r)",
        ),
        (
            "matern(r/sqrt(1 + t^2), 1)/(1 + t^2)",
            Axis::Time,
            "1/(1 + r^2)",
        ),
        ("nugget(r)*exp(-abs(t)) + 2", Axis::Time, "exp(-r) + 2"),
    ] {
        assert!(
            margin(text, axis).unwrap().equals(&expr(expected)),
            "{text}"
        );
    }
    // The product of 0 and a pole is not 0.
    assert_eq!(margin("r*besselk(2 + t^2, r)", Axis::Time), None);
}
