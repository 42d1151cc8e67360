//! Limits and leading terms in one variable, with the other symbols fixed.

use serde::{Deserialize, Serialize};

use super::{Context, Fact, Signs};
use crate::formula::{Expr, Func, Node, Symbol};

/// L'Hôpital's rule nests at most this deep.
const DERIVATIVES: u32 = 8;

/// Where a variable is taken to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Point {
    /// 0, from above.
    Zero,
    Infinity,
    At(Expr),
}

/// How a function of x behaves as x falls to 0.
#[derive(Clone, Debug)]
pub(crate) enum Leading {
    /// (coefficient + o(1))·x^order. The coefficient may be 0.
    Power {
        coefficient: Expr,
        order: Expr,
    },
    /// (coefficient + o(1))·exp(g), where g rises, or falls, at least like a negative power of x.
    Exponential {
        coefficient: Expr,
        rises: bool,
    },
    Zero,
}

/// The limit of a function, which is finite or has a sign.
pub(crate) enum Tendency {
    Finite(Expr),
    /// Infinite, with the sign of this.
    Infinite(Expr),
}

fn constant(value: Expr) -> Leading {
    Leading::Power {
        coefficient: value,
        order: Expr::int(0),
    }
}

impl Leading {
    /// Where this is not 0, it has the function's sign for all small x.
    pub(crate) fn coefficient(&self) -> Expr {
        match self {
            Leading::Power { coefficient, .. } | Leading::Exponential { coefficient, .. } => {
                coefficient.clone()
            }
            Leading::Zero => Expr::int(0),
        }
    }
}

/// Finds leading terms; on failure it has noted the quantities whose signs it lacked.
pub(crate) struct Asymptotics<'a> {
    context: Context<'a>,
    x: Symbol,
    pub(crate) doubts: Vec<Expr>,
}

impl<'a> Asymptotics<'a> {
    /// The facts about `variable` are set aside.
    pub(crate) fn new(context: &Context<'a>, variable: &Symbol) -> Self {
        let x = Symbol::generated("x'").into_positive();
        Self {
            context: context.freeing(variable).with_symbol(&x),
            x,
            doubts: Vec::new(),
        }
    }

    /// As the variable falls to 0 or to a value, or grows without bound.
    pub(crate) fn leading(
        &mut self,
        expr: &Expr,
        variable: &Symbol,
        point: &Point,
    ) -> Option<Leading> {
        let function = self.with_exponential_tails(&self.moved(expr, variable, point));
        self.of(&function, DERIVATIVES)
    }

    /// The expression as a function of x, which falls to 0.
    fn moved(&self, expr: &Expr, variable: &Symbol, point: &Point) -> Expr {
        let x = self.x.expr();
        let value = match point {
            Point::Zero => x,
            Point::Infinity => x.recip(),
            Point::At(end) => end + x,
        };
        expr.subs(variable, &value)
    }

    /// Whether the argument is shown to tend to +∞, while the orders stay fixed.
    fn is_in_tail(&mut self, args: &[Expr]) -> bool {
        let (argument, orders) = (&args[args.len() - 1], &args[..args.len() - 1]);
        let leading = self.of(argument, DERIVATIVES);
        let tendency = leading.and_then(|own| self.tends(&own));
        !orders.iter().any(|order| order.has(&self.x))
            && matches!(tendency, Some(Tendency::Infinite(sign)) if self.context.shows(&sign, Signs::POSITIVE))
    }

    /// K(ν, z) = √π (2z)^ν exp(−z) U(ν + 1/2, 2ν + 1, 2z) (DLMF 10.39.6), so that the exponentials
    /// of different factors meet.
    fn with_exponential_tails(&mut self, expr: &Expr) -> Expr {
        match expr.node() {
            _ if !expr.has(&self.x) => expr.clone(),
            Node::Call(Func::BesselK, args) if self.is_in_tail(args) => {
                let (order, z) = (&args[0], &args[1]);
                let slow = Func::HyperU.of([order + Expr::ratio(1, 2), order * 2 + 1, z * 2]);
                Expr::pi().sqrt() * (z * 2).pow(order) * (-z).exp() * slow
            }
            _ => expr.map(|child| self.with_exponential_tails(child)),
        }
    }

    pub(crate) fn tendency(
        &mut self,
        expr: &Expr,
        variable: &Symbol,
        point: &Point,
    ) -> Option<Tendency> {
        let leading = self.leading(expr, variable, point)?;
        self.tends(&leading)
    }

    pub(crate) fn limit(&mut self, expr: &Expr, variable: &Symbol, point: &Point) -> Option<Expr> {
        match self.tendency(expr, variable, point)? {
            Tendency::Finite(value) => Some(value),
            Tendency::Infinite(_) => None,
        }
    }

    /// Whether a fact holds for all values of the variable near enough to the point.
    pub(crate) fn holds_near(&mut self, fact: &Fact, variable: &Symbol, point: &Point) -> bool {
        let by_leading_term = |this: &mut Self| {
            let coefficient = this.leading(&fact.value, variable, point)?.coefficient();
            (this
                .context
                .shows(&coefficient, fact.signs.and(Signs::NONZERO)))
            .then_some(())
        };
        self.context
            .shows(&self.moved(&fact.value, variable, point), fact.signs)
            || by_leading_term(self).is_some()
    }

    /// The one sign of a quantity, or a note that it is not known.
    fn settled(&mut self, value: &Expr) -> Option<Signs> {
        let signs = Some(self.context.sign(value))
            .filter(|signs| signs.is_settled() && *signs != Signs::NONE);
        self.doubts.extend(signs.is_none().then(|| value.clone()));
        signs
    }

    fn nonzero(&mut self, value: &Expr) -> Option<()> {
        (self.context.shows(value, Signs::NONZERO) || self.settled(value)?.is_strict())
            .then_some(())
    }

    fn tends(&mut self, leading: &Leading) -> Option<Tendency> {
        let coefficient = leading.coefficient();
        let rises = match leading {
            Leading::Power { order, .. } => match self.settled(order)? {
                Signs::ZERO => return Some(Tendency::Finite(coefficient)),
                signs => signs == Signs::NEGATIVE,
            },
            Leading::Exponential { rises, .. } => *rises,
            Leading::Zero => false,
        };
        if rises {
            self.nonzero(&coefficient)
                .map(|()| Tendency::Infinite(coefficient))
        } else {
            Some(Tendency::Finite(Expr::int(0)))
        }
    }

    fn finite(&mut self, expr: &Expr, depth: u32) -> Option<Expr> {
        let leading = self.of(expr, depth)?;
        match self.tends(&leading)? {
            Tendency::Finite(value) => Some(value),
            Tendency::Infinite(_) => None,
        }
    }

    fn of(&mut self, expr: &Expr, depth: u32) -> Option<Leading> {
        self.context.budget.spend(200 * u64::from(expr.size()))?;
        match expr.node() {
            Node::Undefined => None,
            _ if expr.is_zero() => Some(Leading::Zero),
            _ if !expr.has(&self.x) => Some(constant(expr.clone())),
            Node::Sym(_) => Some(Leading::Power {
                coefficient: Expr::int(1),
                order: Expr::int(1),
            }),
            Node::Add(terms) => self.of_sum(expr, terms, depth),
            Node::Mul(factors) => factors
                .iter()
                .try_fold(constant(Expr::int(1)), |product, factor| {
                    multiply(product, self.of(factor, depth)?)
                }),
            Node::Pow(base, exponent) if *base == Expr::e() => self.of_exponential(exponent, depth),
            Node::Pow(base, exponent) if exponent.has(&self.x) => {
                let start = self.of(base, depth)?.coefficient();
                (self.settled(&start)? == Signs::POSITIVE).then_some(())?;
                self.of_exponential(&(exponent * base.log()), depth)
            }
            Node::Pow(base, exponent) => self.of_power(base, exponent, depth),
            // U(a, b, z) ~ z^−a as z grows (DLMF 13.2.6).
            Node::Call(Func::HyperU, args) if self.is_in_tail(args) => {
                self.of_power(&args[2], &-&args[0], depth)
            }
            Node::Call(func, args) => self.of_call(expr, *func, args, depth),
            _ => None,
        }
    }

    fn of_power(&mut self, base: &Expr, exponent: &Expr, depth: u32) -> Option<Leading> {
        let leading = self.of(base, depth)?;
        let coefficient = leading.coefficient();
        match exponent.as_int() {
            Some(1..) => {}
            Some(_) => self.nonzero(&coefficient)?,
            None => (self.settled(&coefficient)? == Signs::POSITIVE).then_some(())?,
        }
        let coefficient = coefficient.pow(exponent);
        Some(match leading {
            Leading::Power { order, .. } => Leading::Power {
                coefficient,
                order: order * exponent,
            },
            Leading::Exponential { rises, .. } => {
                let signs = self.settled(exponent).filter(|signs| signs.is_strict())?;
                Leading::Exponential {
                    coefficient,
                    rises: rises == (signs == Signs::POSITIVE),
                }
            }
            Leading::Zero => Leading::Zero,
        })
    }

    fn of_exponential(&mut self, exponent: &Expr, depth: u32) -> Option<Leading> {
        let leading = self.of(exponent, depth)?;
        Some(match self.tends(&leading)? {
            Tendency::Finite(value) => constant(value.exp()),
            Tendency::Infinite(sign) => Leading::Exponential {
                coefficient: Expr::int(1),
                rises: self.settled(&sign)? == Signs::POSITIVE,
            },
        })
    }

    /// A function that is analytic at its argument's limit takes its value there.
    fn of_call(&mut self, call: &Expr, func: Func, args: &[Expr], depth: u32) -> Option<Leading> {
        let limits: Vec<Expr> = args
            .iter()
            .map(|arg| self.finite(arg, depth))
            .collect::<Option<_>>()?;
        let names: Vec<Symbol> = (0..args.len())
            .map(|k| Symbol::generated(&format!("{k}'")))
            .collect();
        let generic = args.iter().zip(&names).map(|(arg, name)| {
            if arg.has(&self.x) {
                name.expr()
            } else {
                arg.clone()
            }
        });
        let at_limits = |value: &Expr| {
            names
                .iter()
                .zip(&limits)
                .fold(value.clone(), |value, (name, limit)| {
                    value.subs(name, limit)
                })
        };
        for condition in crate::formula::asked_by(&func.of(generic.collect::<Vec<_>>()), true) {
            let crate::formula::Condition::Compare(left, relation, right) = condition else {
                return None;
            };
            let fact = Fact::comparing(&at_limits(&left), relation, &right);
            self.context.shows(&fact.value, fact.signs).then_some(())?;
        }
        let value = func.of(limits);
        if self.context.shows(&value, Signs::ZERO) {
            self.vanishing(call, depth)
        } else {
            Some(constant(value))
        }
    }

    /// L'Hôpital's rule, for a function that tends to 0.
    fn vanishing(&mut self, expr: &Expr, depth: u32) -> Option<Leading> {
        match self.of(&expr.diff(&self.x), depth.checked_sub(1)?)? {
            Leading::Power { coefficient, order } => {
                let order = order + 1;
                (self.settled(&order)? == Signs::POSITIVE).then(|| Leading::Power {
                    coefficient: coefficient / &order,
                    order,
                })
            }
            Leading::Zero => Some(Leading::Zero),
            Leading::Exponential { .. } => None,
        }
    }

    fn of_sum(&mut self, sum: &Expr, terms: &[Expr], depth: u32) -> Option<Leading> {
        let all: Vec<Leading> = terms
            .iter()
            .map(|term| self.of(term, depth))
            .collect::<Option<_>>()?;
        let kind = |wanted: bool| {
            all.iter().zip(terms).filter(move |(own, _)| matches!(own, Leading::Exponential { rises, .. } if *rises == wanted))
        };
        let has_power = all.iter().any(|own| matches!(own, Leading::Power { .. }));
        let exponentials: Vec<_> = if kind(true).count() > 0 || has_power {
            kind(true).collect()
        } else {
            kind(false).collect()
        };
        match exponentials.as_slice() {
            [] => {}
            [(only, _)] => return Some((*only).clone()),
            // Of several, one is taken out; the others are compared with it.
            several => {
                return several.iter().find_map(|(_, term)| {
                    let scale = Expr::product(
                        term.factors()
                            .iter()
                            .filter(|own| own.as_power().0 == Expr::e())
                            .cloned(),
                    );
                    let rest = self.of(
                        &Expr::sum(terms.iter().map(|own| own / &scale)),
                        depth.checked_sub(1)?,
                    )?;
                    multiply(self.of(&scale, depth)?, rest)
                });
            }
        }
        let mut least: Option<(Expr, Expr)> = None;
        for own in all {
            let Leading::Power { coefficient, order } = own else {
                continue;
            };
            least = Some(match least {
                None => (coefficient, order),
                Some((total, lowest)) => match self.settled(&(&order - &lowest))? {
                    Signs::NEGATIVE => (coefficient, order),
                    Signs::ZERO => (total + coefficient, lowest),
                    _ => (total, lowest),
                },
            });
        }
        let Some((coefficient, order)) = least else {
            return Some(Leading::Zero);
        };
        if !self.context.shows(&coefficient, Signs::ZERO) {
            return Some(Leading::Power { coefficient, order });
        }
        if self.context.shows(sum, Signs::ZERO) {
            return Some(Leading::Zero);
        }
        // Over one denominator, the numerator alone is differentiated.
        let (factor, numerator) = self.context.over_common_factor(sum)?;
        if factor.has(&self.x) {
            let depth = depth.checked_sub(1)?;
            return multiply(self.of(&factor, depth)?, self.of(&numerator, depth)?);
        }
        if self.context.shows(&order, Signs::NONNEGATIVE) {
            return self.vanishing(sum, depth);
        }
        let x = self.x.expr();
        let rest = self.vanishing(
            &Expr::sum(terms.iter().map(|term| term / x.pow(&order))),
            depth,
        )?;
        multiply(
            Leading::Power {
                coefficient: Expr::int(1),
                order,
            },
            rest,
        )
    }
}

fn multiply(a: Leading, b: Leading) -> Option<Leading> {
    let coefficient = a.coefficient() * b.coefficient();
    Some(match (a, b) {
        (Leading::Zero, _) | (_, Leading::Zero) => Leading::Zero,
        (Leading::Power { order: p, .. }, Leading::Power { order: q, .. }) => Leading::Power {
            coefficient,
            order: p + q,
        },
        (Leading::Exponential { rises: p, .. }, Leading::Exponential { rises: q, .. })
            if p != q =>
        {
            return None;
        }
        (Leading::Exponential { rises, .. }, _) | (_, Leading::Exponential { rises, .. }) => {
            Leading::Exponential { coefficient, rises }
        }
    })
}
