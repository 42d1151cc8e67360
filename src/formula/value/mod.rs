//! The value of a formula at a lag, by the steps of `docs/meaning.md`: the branches that are taken
//! there, then the literal value, and failing that the limit.

use std::collections::BTreeMap;

use super::local::{self, Limit, Place};
use super::quadratic::split_weight;
use super::singular::Need;
use super::{Axis, Condition, Expr, Func, Node, Symbol, Test};

/// A limit in several variables is split up this many times over.
const DEEPEST: u32 = 4;

/// A lag, or almost any lag of a face such as t = 0. It gives each variable a constant, or a function
/// of the variables that stay free.
pub(super) struct Site<'a> {
    image: &'a dyn Fn(&Symbol) -> Expr,
    depth: u32,
}

/// The test of an `if`, and whether it passed.
type Choice = (Test, Expr, bool);

impl<'a> Site<'a> {
    pub(super) fn new(image: &'a dyn Fn(&Symbol) -> Expr) -> Self {
        Self { image, depth: 0 }
    }

    /// `None` where there is no value, or none is proved.
    pub(super) fn value(&self, f: &Expr) -> Option<Expr> {
        let mut choices = Vec::new();
        let taken = self.taken(f, &mut choices)?;
        let is_doubtful = |part: &Expr| self.may_be_a_power_of_zero(part);
        self.literal(&taken)
            .or_else(|| match self.lone_variable(f) {
                _ if taken.any(&is_doubtful) => None,
                Some(x) => self.limit_on_line(&taken, &x, &choices),
                None => self.limit(&taken),
            })
    }

    fn put(&self, f: &Expr) -> Expr {
        match f.node() {
            _ if f.is_constant() => f.clone(),
            Node::Sym(symbol) => (self.image)(symbol),
            // At a breakpoint, an operand is often 0 in disguise.
            _ if f.is_switch() => f.map(|part| self.put(part).plainest()),
            _ => f.map(|part| self.put(part)),
        }
    }

    /// Whether this may be 0^0 here, with a base that is 0 on a whole range. That is a choice, like
    /// an `if`, and a limit would miss it.
    fn may_be_a_power_of_zero(&self, part: &Expr) -> bool {
        matches!(part.node(), Node::Pow(base, power)
            if part.may_be_indeterminate() && !self.put(power).is_nonzero() && !base.avoids_zero())
    }

    fn is_fixed(&self, symbol: &Symbol) -> bool {
        (self.image)(symbol).is_constant()
    }

    /// A constant that is not `Undefined` is a number, and needs no gate.
    fn literal(&self, f: &Expr) -> Option<Expr> {
        match f.symbols().iter().all(|symbol| self.is_fixed(symbol)) {
            true => Some(self.put(f)).filter(|value| !value.is_undefined()),
            false => f.through(&|part| self.put(part)),
        }
    }

    /// The formula with each `if` replaced by the branch that it takes. One that takes both on a
    /// face stays, and its test must have a literal value.
    fn taken(&self, f: &Expr, choices: &mut Vec<Choice>) -> Option<Expr> {
        let taken = match f.node() {
            _ if !f.has_cases() => f.clone(),
            Node::If(test, tested, then, otherwise) => {
                let value = self.value(tested)?;
                if value.is_constant() {
                    let holds = Condition::of_test(*test, value).truth()?;
                    choices.push((*test, tested.clone(), holds));
                    return self.taken(if holds { then } else { otherwise }, choices);
                }
                let mut each = [tested, then, otherwise].map(|part| self.taken(part, choices));
                let [tested, then, otherwise] = each.each_mut().map(Option::take);
                Expr::branch(*test, tested?, then?, otherwise?)
            }
            _ => match f.map(|part| self.taken(part, choices).unwrap_or_else(Expr::undefined)) {
                // A base that has become 0 makes a test of its exponent.
                own if matches!((f.node(), own.node()), (Node::Pow(..), Node::If(..))) => {
                    self.taken(&own, choices)?
                }
                own => own,
            },
        };
        (!taken.is_undefined()).then_some(taken)
    }

    /// The one variable of the lag, if there are no others but parameters.
    fn lone_variable(&self, f: &Expr) -> Option<Symbol> {
        let mut symbols = f.symbols();
        symbols.retain(|x| self.is_fixed(x) || Axis::named(x.name()).is_some());
        symbols
            .pop_first()
            .filter(|x| symbols.is_empty() && self.is_fixed(x))
    }

    /// The limit in one variable, from the sides on which the same choices are made; from both if
    /// there is none.
    fn limit_on_line(&self, f: &Expr, x: &Symbol, choices: &[Choice]) -> Option<Expr> {
        let point = (self.image)(x);
        let mut sides = vec![Place::After(point.clone())];
        sides.extend((!x.is_positive() || point.is_nonzero()).then_some(Place::Before(point)));
        let from = |f: &Expr, side: &Place| match local::limit(f, x, side)? {
            Limit::Finite(value) => Some(value),
            Limit::Infinite => None,
        };
        let shared = |sides: &[Place]| {
            let first = from(f, &sides[0])?;
            let agrees = |side| from(f, side).is_some_and(|own| own.equals(&first));
            sides[1..].iter().all(agrees).then_some(first)
        };
        shared(&sides).or_else(|| {
            let mut same = Vec::new();
            for side in &sides {
                let is_same = |(test, tested, holds): &Choice| {
                    let passes = Expr::branch(*test, tested.clone(), 1.into(), 0.into());
                    from(&passes, side).map(|passes| passes.is_one() == *holds)
                };
                let each = choices.iter().map(is_same).collect::<Option<Vec<_>>>()?;
                same.extend((!each.contains(&false)).then(|| side.clone()));
            }
            (same.len() == 1 && sides.len() == 2).then(|| shared(&same))?
        })
    }

    /// The limit over all nearby lags that have a literal value.
    fn limit(&self, f: &Expr) -> Option<Expr> {
        match f.node() {
            _ if f.is_constant() => Some(f.clone()),
            Node::Sym(symbol) => Some((self.image)(symbol)),
            _ => self.by_parts(f).or_else(|| match self.lone_variable(f) {
                Some(x) => {
                    // The lags with this variable at its place count too, if they have a value.
                    let limit = self.limit_on_line(f, &x, &[])?;
                    self.literal(f)
                        .is_none_or(|own| own.equals(&limit))
                        .then_some(limit)
                }
                None if self.depth < DEEPEST && !f.has_cases() => Site {
                    image: self.image,
                    depth: self.depth + 1,
                }
                .by_splitting(f),
                None => None,
            }),
        }
    }

    /// The operation on its operands' limits, where it is continuous at them.
    fn by_parts(&self, f: &Expr) -> Option<Expr> {
        let parts = f.children().into_iter();
        let limits: BTreeMap<&Expr, Expr> = parts
            .map(|part| Some((part, self.limit(part)?)))
            .collect::<Option<_>>()?;
        let limit = |part: &Expr| limits[part].clone();
        let is_defined = Need::of_node(f, &limit).iter().all(|need| match need {
            Need::NonZero(own) => own.avoids_zero(),
            Need::Real(_) => true,
        });
        let stays_on_its_branch = f.branching_operand().is_none_or(|x| {
            x.is_real() || (f.is_cut_on_the_left() && limit(x).has_positive_real_part())
        });
        // At a branch point the value may depend on how an exponent or an order gets there.
        let has_steady_order = match f.node() {
            Node::If(_, tested, ..) => limit(tested).avoids_zero(),
            Node::Pow(base, p) => {
                p.is_constant() || limit(p).is_positive() || limit(base).avoids_zero()
            }
            Node::Call(Func::BesselJ | Func::BesselI, args) if !args[0].is_constant() => {
                limit(&args[0]).is_positive() || limit(&args[1]).avoids_zero()
            }
            _ => !f.may_be_indeterminate(),
        };
        let whole =
            (is_defined && stays_on_its_branch && has_steady_order).then(|| f.map(limit))?;
        (!whole.is_undefined()).then_some(whole)
    }

    fn by_splitting(&self, f: &Expr) -> Option<Expr> {
        let mut fixed = f.symbols().into_iter().filter(|x| self.is_fixed(x));
        let by_leading_terms = || {
            let leading = |own: &Expr| self.leading(own).unwrap_or_else(|| own.clone());
            let simpler = Expr::product(f.factors().iter().map(leading));
            self.limit(Some(&simpler).filter(|simpler| *simpler != f)?)
        };
        by_leading_terms()
            .or_else(|| fixed.find_map(|x| self.separated(f, &x)))
            .or_else(|| self.by_inner_variable(f))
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
            _ if !power.is_integer() || !self.limit(x)?.is_zero() => return None,
            Func::Sin | Func::Sinh | Func::Tan | Func::Tanh | Func::Atan => x.clone(),
            Func::BesselJ | Func::BesselI if has_order => (x / 2).pow(order) / (order + 1).gamma(),
            Func::BesselK if has_order => order.gamma() / 2 / (x / 2).pow(order),
            _ => return None,
        };
        Some(first.pow(power))
    }

    /// The limit of Σ g(x)·h from those of each g and h. As r → 0, a power of a coordinate is that
    /// of r times something bounded, which leaves a limit of 0 alone.
    fn separated(&self, f: &Expr, x: &Symbol) -> Option<Expr> {
        let is_bounded = |factor: &Expr| {
            let (base, power) = factor.as_power();
            let is_coordinate = |axis: &Axis| {
                matches!(axis, Axis::Coordinate(_))
                    && [axis.expr(), axis.expr().abs()].contains(&base)
            };
            let shrinks = *x == Symbol::r() && (self.image)(x).is_zero();
            shrinks
                && power.is_constant()
                && power.is_positive()
                && base.axes().iter().any(is_coordinate)
        };
        let of_terms = |f: &Expr| {
            let mut groups: BTreeMap<(Vec<Expr>, Expr), Vec<Expr>> = BTreeMap::new();
            for term in f.terms() {
                let (own, others): (Vec<_>, Vec<_>) = (term.factors().iter().cloned())
                    .partition(|factor| factor.symbols().iter().all(|symbol| symbol == x));
                let (bounded, rest): (Vec<_>, Vec<_>) = others.into_iter().partition(is_bounded);
                let size = bounded
                    .iter()
                    .map(|factor| x.expr().pow(factor.as_power().1));
                let own = Expr::product(own.into_iter().chain(size));
                groups
                    .entry((bounded, Expr::product(rest)))
                    .or_default()
                    .push(own);
            }
            let each = groups.into_iter().map(|((bounded, rest), own)| {
                (rest != split_weight(f).1).then_some(())?;
                let own = self.limit(&Expr::sum(own))?;
                (bounded.is_empty() || own.vanishes()).then_some(own * self.limit(&rest)?)
            });
            each.collect::<Option<Vec<_>>>().map(Expr::sum)
        };
        of_terms(f).or_else(|| of_terms(Some(&f.expand()).filter(|open| *open != f)?))
    }

    /// Takes an inner function u that tends to 0 as a variable of its own. The formula is the same
    /// wherever u ≠ 0, and a limit with u free is one with u bound.
    fn by_inner_variable(&self, f: &Expr) -> Option<Expr> {
        let mut inner = Vec::new();
        f.visit(&mut |part| match part.node() {
            Node::Pow(base, exponent) if *base == Expr::e() => inner.push(-exponent),
            Node::Pow(base, _) => inner.push(base.clone()),
            Node::Call(_, args) => inner.extend(args.last().cloned()),
            _ => {}
        });
        inner.retain(|u| self.depth == 1 && u.symbols().len() > 1 && u.is_real());
        inner.sort();
        inner.dedup();
        inner.into_iter().find_map(|u| {
            (self.limit(&u)?.is_zero() && u.avoids_zero()).then_some(())?;
            let s = match u.is_nonnegative() {
                true => Symbol::generated("inner").into_positive(),
                false => Symbol::generated("inner"),
            };
            let (old, new) = self.solved(&u, s.expr())?;
            let image = |own: &Symbol| match *own == s {
                true => Expr::int(0),
                false => (self.image)(own),
            };
            let changed = f.replace(&u, &s.expr()).replace(&old, &new);
            Site {
                image: &image,
                ..*self
            }
            .limit(&changed)
        })
    }

    /// A part of u that tends to 0, and what it equals where u equals `value`.
    fn solved(&self, u: &Expr, value: Expr) -> Option<(Expr, Expr)> {
        let vanishing = |parts: &'_ [Expr]| {
            let tends_to_zero = |part: &&Expr| self.limit(part).is_some_and(|own| own.is_zero());
            parts.iter().find(tends_to_zero).cloned()
        };
        match u.node() {
            Node::Add(terms) => {
                vanishing(terms).and_then(|term| self.solved(&term, value - (u - &term)))
            }
            Node::Mul(factors) => {
                vanishing(factors).and_then(|own| self.solved(&own, value / (u / &own)))
            }
            Node::Pow(base, p)
                if p.is_constant() && base.is_nonnegative() && value.is_nonnegative() =>
            {
                self.solved(base, value.pow(p.recip()))
            }
            _ => Some((u.clone(), value)),
        }
    }
}

#[cfg(test)]
mod tests;
