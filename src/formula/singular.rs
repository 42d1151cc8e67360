//! Where each operation is undefined, and where it is not analytic.

use super::{Expr, Func, Node, Test, evaluate};

const PREC: u32 = 192;

/// What an operation asks of its operands, once they are defined, to be defined itself.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Need {
    NonZero(Expr),
    Real(Expr),
}

impl Need {
    pub(super) fn subject(&self) -> &Expr {
        let (Need::NonZero(subject) | Need::Real(subject)) = self;
        subject
    }

    /// The same need, of another function.
    pub(super) fn about(&self, subject: Expr) -> Need {
        match self {
            Need::NonZero(_) => Need::NonZero(subject),
            Need::Real(_) => Need::Real(subject),
        }
    }

    pub(super) fn of_power(base: &Expr, exponent: &Expr) -> Vec<Need> {
        match *base == Expr::e() || exponent.is_nonnegative() {
            true => Vec::new(),
            false => vec![Need::NonZero(base.clone())],
        }
    }

    /// These are enough, and may be a little more than is necessary.
    pub(super) fn of_call(func: Func, args: &[Expr]) -> Vec<Need> {
        use Func::*;
        let poles = match (func, args) {
            (Pos | Min | Max, _) => return args.iter().cloned().map(Need::Real).collect(),
            (BesselJ | BesselI, [nu, _]) if nu.is_integer() || nu.is_nonnegative() => vec![],
            (Expint, [s, _]) if exceeds(s, 1) => vec![],
            (Log | Expint | BesselJ | BesselI | BesselK | BesselY | HyperU, [.., x]) => {
                vec![x.clone()]
            }
            (Gamma | Polygamma, [.., x]) => vec![gamma_poles(x)],
            (Tan, [x]) => vec![x.cos()],
            (Tanh, [x]) if !x.is_real() => vec![Cosh.of([x.clone()])],
            (Atan, [x]) if !x.is_real() => vec![x.pow(2) + 1],
            (Hyp1f1, [a, b, _]) => vec![series_poles(&[a], b)],
            (Hyp2f1, [a, b, c, _]) if exceeds(&(c - a - b), 0) => vec![series_poles(&[a, b], c)],
            (Hyp2f1, [a, b, c, x]) => vec![series_poles(&[a, b], c), x - 1],
            _ => vec![],
        };
        poles.into_iter().map(Need::NonZero).collect()
    }

    /// The needs of a node's own operation, with the images of its operands in their place.
    pub(super) fn of_node(node: &Expr, image: &impl Fn(&Expr) -> Expr) -> Vec<Need> {
        match node.node() {
            Node::Pow(base, exponent) if *base != Expr::e() && !exponent.is_nonnegative() => {
                Need::of_power(&image(base), &image(exponent))
            }
            Node::Call(func, args) => {
                Need::of_call(*func, &args.iter().map(image).collect::<Vec<_>>())
            }
            Node::If(Test::Less | Test::LessEq, tested, ..) => vec![Need::Real(image(tested))],
            Node::Undefined => vec![Need::NonZero(Expr::int(0))],
            _ => Vec::new(),
        }
    }

    /// Whether a constant is proved to meet the need.
    pub(super) fn is_met(&self) -> bool {
        match self {
            Need::NonZero(c) => c.is_nonzero(),
            Need::Real(c) => c.is_real() || evaluate(c, PREC).is_real(),
        }
    }
}

fn exceeds(constant: &Expr, bound: i64) -> bool {
    constant.is_constant() && (constant - bound).is_positive()
}

/// A function that is 0 wherever Γ(x) has a pole.
fn gamma_poles(x: &Expr) -> Expr {
    match x.is_nonnegative() {
        true => x.clone(),
        false => (x * Expr::pi()).sin(),
    }
}

/// The same for the lower parameter of a series, unless the series ends before it meets the pole.
fn series_poles(upper: &[&Expr], lower: &Expr) -> Expr {
    let ends_first = |a: &&Expr| {
        let whole = a.as_int().zip(lower.as_int());
        whole.is_some_and(|(a, lower)| lower < a && a <= 0)
    };
    match upper.iter().any(ends_first) {
        true => Expr::int(1),
        false => gamma_poles(lower),
    }
}

impl Expr {
    /// Whether a constant, perhaps complex, is proved not to be 0.
    pub(crate) fn is_nonzero(&self) -> bool {
        match self.node() {
            Node::Num(q) => !q.is_zero(),
            Node::Pi | Node::E | Node::I => true,
            Node::Mul(factors) => factors.iter().all(Expr::is_nonzero),
            Node::Pow(base, _) => base.is_nonzero(),
            _ if !self.is_constant() => false,
            _ => {
                let is_apart = |prec| !evaluate(self, prec).contains_zero();
                is_apart(64)
                    || match self.sign() {
                        Some(sign) => sign.is_ne(),
                        None => !self.has_unknown() && is_apart(1024),
                    }
            }
        }
    }

    /// A power, call or choice that is about to become an expression. A constant one that is not
    /// proved to be defined, for each value of its unknown, is `Undefined` instead. So every other
    /// constant is a number, and algebra on constants needs no side conditions.
    pub(super) fn unless_singular(self) -> Expr {
        let is_fixed = match self.node() {
            Node::Pow(base, _) if base.has_unknown() => base.is_constant(),
            Node::If(_, tested, ..) => tested.is_constant(),
            _ => self.is_constant(),
        };
        let is_defined = || {
            Need::of_node(&self, &Expr::clone).iter().all(Need::is_met)
                || evaluate(&self, PREC).is_finite()
        };
        match is_fixed && (self.is_partial() || !is_defined()) {
            true => Expr::undefined(),
            false => self,
        }
    }

    /// Whether this operation may jump at some lag: it has the form 0^0 there, or is a series that
    /// ends there and is singular nearby.
    pub(crate) fn may_be_indeterminate(&self) -> bool {
        let (base, power) = match self.node() {
            Node::Pow(base, power) => (base, power),
            Node::Call(Func::BesselJ | Func::BesselI, args) => (&args[1], &args[0]),
            Node::Call(func @ (Func::Hyp1f1 | Func::Hyp2f1 | Func::HyperU), args) => {
                let orders = &args[..args.len() - 1];
                return orders.iter().any(|order| !order.axes().is_empty())
                    && (Need::of_call(*func, args).iter()).any(Need::may_fail_somewhere);
            }
            _ => return false,
        };
        !power.is_constant()
            && !base.is_positive_at_every_lag()
            && !power.axes().is_empty()
            && !power.is_positive_at_every_lag()
    }

    /// The operand whose value decides which branch of a many-valued operation is taken.
    pub(super) fn branching_operand(&self) -> Option<&Expr> {
        use Func::*;
        let operand = match self.node() {
            Node::Pow(base, n) if !n.is_integer() => Some(base),
            Node::Call(BesselJ | BesselI, args) if args[0].is_integer() => None,
            Node::Call(Polygamma, args) if args[0].as_int().is_some_and(|n| n >= 0) => None,
            Node::Call(
                Log | Asin | Acos | Atan | Polygamma | Expint | BesselJ | BesselI | BesselK
                | BesselY | HyperU | Hyp2f1,
                args,
            ) => args.last(),
            _ => None,
        };
        operand.filter(|x| !(x.is_constant() && x.is_nonzero()))
    }

    /// A function whose zeros include the switch points, the branch points and the poles of this
    /// node's own operation, where its operands are real. Of the poles of Γ it has only the first,
    /// and it has none in an order.
    pub(super) fn critical_function(&self) -> Expr {
        use Func::*;
        match self.node() {
            Node::If(_, tested, ..) => tested.clone(),
            Node::Pow(base, n) if !base.is_positive() && n.as_int().is_none_or(|n| n <= 0) => {
                base.clone()
            }
            Node::Call(func, args) => {
                let x = &args[args.len() - 1];
                match func {
                    Min | Max => &args[0] - x,
                    Abs | Pos => x.clone(),
                    Log | Expint | BesselJ | BesselI | BesselK | BesselY | HyperU | Gamma
                    | Polygamma
                        if !x.is_positive() =>
                    {
                        x.clone()
                    }
                    Asin | Acos => (x - 1) * (x + 1),
                    Hyp2f1 => x - 1,
                    Tan => x.cos(),
                    _ => Expr::int(1),
                }
            }
            _ => Expr::int(1),
        }
    }

    /// Whether this is a positive function plus i times a real one, and so never on (−∞, 0].
    pub(super) fn has_positive_real_part(&self) -> bool {
        let is_imaginary = |term: &Expr| term.factors().contains(&Expr::i());
        let (imaginary, real): (Vec<_>, Vec<_>) =
            self.terms().iter().cloned().partition(is_imaginary);
        Expr::sum(real).is_positive() && (Expr::sum(imaginary) * Expr::i()).is_real()
    }

    /// Whether this operation's only branch cut is (−∞, 0].
    pub(super) fn is_cut_on_the_left(&self) -> bool {
        use Func::*;
        !matches!(self.node(), Node::Call(Asin | Acos | Atan | Hyp2f1, _))
    }
}
