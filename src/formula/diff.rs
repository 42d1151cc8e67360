//! Derivatives. At a kink or a jump the result is one of the one-sided derivatives.

use super::{Expr, Func, Node, Symbol, Test};

impl Expr {
    /// The derivative, or `Undefined` where the order of a special function varies.
    pub(crate) fn diff(&self, symbol: &Symbol) -> Expr {
        if self.is_undefined() {
            return self.clone();
        }
        if !self.has(symbol) {
            return Expr::int(0);
        }
        let choose = |test, tested: Expr, then: &Expr, otherwise: &Expr| {
            Expr::branch(test, tested, then.diff(symbol), otherwise.diff(symbol))
        };
        match self.node() {
            Node::Add(terms) => Expr::sum(terms.iter().map(|term| term.diff(symbol))),
            Node::Mul(factors) => Expr::sum((0..factors.len()).map(|k| {
                let mut factors = factors.clone();
                factors[k] = factors[k].diff(symbol);
                Expr::product(factors)
            })),
            Node::Pow(base, exponent) if exponent.has(symbol) => {
                self * (exponent * base.log()).diff(symbol)
            }
            // pos(g)^p is flat where g < 0, also when p − 1 is not positive.
            Node::Pow(base, p) if matches!(base.node(), Node::Call(Func::Pos, _)) => {
                let inner = base.children()[0];
                choose(
                    Test::LessEq,
                    inner.clone(),
                    &Expr::int(0).pow(p),
                    &inner.pow(p),
                )
            }
            Node::Pow(base, exponent) => exponent * base.pow(exponent - 1) * base.diff(symbol),
            Node::If(test, tested, then, otherwise) => {
                choose(*test, tested.clone(), then, otherwise)
            }
            Node::Call(func, args) => match (func, args.as_slice()) {
                (Func::Abs, [x]) if x.is_real() => choose(Test::Less, x.clone(), &-x, x),
                (Func::Pos, [x]) => choose(Test::Less, x.clone(), &Expr::int(0), x),
                (Func::Min, [a, b]) => choose(Test::Less, a - b, a, b),
                (Func::Max, [a, b]) => choose(Test::Less, a - b, b, a),
                (_, [orders @ .., x]) if !orders.iter().any(|order| order.has(symbol)) => {
                    func.derivative(orders, x) * x.diff(symbol)
                }
                _ => Expr::undefined(),
            },
            _ => Expr::int(1),
        }
    }
}

impl Func {
    /// The derivative in the main argument, for an analytic function (DLMF 8.19.13, 10.6.1,
    /// 10.29.1, 13.3.15, 13.3.22, 15.5.1).
    pub(crate) fn derivative(self, orders: &[Expr], x: &Expr) -> Expr {
        use Func::*;
        let shifted = |by: i64| {
            let orders = orders.iter().map(|order| order + by);
            self.of(orders.chain([x.clone()]).collect::<Vec<_>>())
        };
        let at = |func: Func| func.of([x.clone()]);
        match self {
            Log => x.recip(),
            Sin => at(Cos),
            Cos => -at(Sin),
            Tan => at(Cos).pow(-2),
            Asin => (-x.pow(2) + 1).pow(Expr::ratio(-1, 2)),
            Acos => -Asin.derivative(orders, x),
            Atan => (x.pow(2) + 1).recip(),
            Sinh => at(Cosh),
            Cosh => at(Sinh),
            Tanh => at(Cosh).pow(-2),
            Sinc => (at(Cos) - at(Sinc)) / x,
            Gamma => at(Gamma) * Polygamma.of([Expr::int(0), x.clone()]),
            Polygamma => shifted(1),
            Erf => (-x.pow(2)).exp() * 2 / Expr::pi().sqrt(),
            Erfc => -Erf.derivative(orders, x),
            Expint => -shifted(-1),
            BesselJ | BesselY => (shifted(-1) - shifted(1)) / 2,
            BesselI => (shifted(-1) + shifted(1)) / 2,
            BesselK => -(shifted(-1) + shifted(1)) / 2,
            Hyp1f1 => &orders[0] / &orders[1] * shifted(1),
            HyperU => -&orders[0] * shifted(1),
            Hyp2f1 => &orders[0] * &orders[1] / &orders[2] * shifted(1),
            Abs | Pos | Min | Max => Expr::undefined(),
        }
    }
}
