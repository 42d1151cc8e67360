//! Derivatives.

use super::{Axis, Expr, Func, Node, Symbol, Test};

/// A tie in a test is broken by at most this many of its derivatives.
const TIE_BREAKS: u32 = 3;

impl Expr {
    /// The function whose every `if` takes, at a switch point, the branch that it takes just above
    /// (`side` 1) or just below (−1). That is told by the first derivative of the test that is not 0.
    pub(super) fn approached(
        &self,
        side: i64,
        derive: &impl Fn(&Expr) -> Expr,
        axis: Option<Axis>,
    ) -> Expr {
        self.rewrite(&|part| {
            let Node::If(test, tested, then, otherwise) = part.node() else {
                return None;
            };
            let pick = |sign| if test.passes(sign) { then } else { otherwise };
            let [below, tie, above] = [-1, 0, 1].map(|sign: i32| pick(sign.cmp(&0)));
            // Just above any lag in space, r is positive.
            let leaves_origin = axis.is_some_and(|axis| axis != Axis::Time);
            let is_positive = |own: &Expr| match leaves_origin {
                true => own.is_positive() && super::is_regular(own),
                false => own.is_positive_at_every_lag() && super::is_regular(own),
            };
            let mut signs = vec![tested.clone()];
            let last = loop {
                let top = signs.last()?;
                match () {
                    _ if is_positive(top) => break above.clone(),
                    _ if is_positive(&-top) => break below.clone(),
                    _ if top.is_zero() => break tie.clone(),
                    _ if signs.len() > TIE_BREAKS as usize => break Expr::undefined(),
                    _ => signs.push((derive(top) * side).approached(side, derive, axis)),
                }
            };
            signs.pop();
            Some(
                signs
                    .into_iter()
                    .rfold(last, |tie, sign| by_sign(sign, below, tie, above)),
            )
        })
    }

    /// The derivative away from switch points, or `Undefined` where the order of a special function
    /// varies. At a switch point its terms may belong to different sides.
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

/// One of three values, by the sign of `tested`.
fn by_sign(tested: Expr, below: &Expr, tie: Expr, above: &Expr) -> Expr {
    let (below, above) = (below.clone(), above.clone());
    match () {
        _ if below == above => Expr::branch(Test::Equal, tested, tie, above),
        _ if tie == above => Expr::branch(Test::Less, tested, below, above),
        _ if tie == below => Expr::branch(Test::LessEq, tested, below, above),
        _ => {
            let rest = Expr::branch(Test::Equal, tested.clone(), tie, above);
            Expr::branch(Test::Less, tested, below, rest)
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
