//! Expansions of sums, products, powers and elementary functions.

use super::expansion::{Envelope, Expansion, Phase};
use super::germ::{Coefficient, Germ};
use super::region::{Order, Region, Trend, real};
use super::{Attempt, Obstacle, PREC, Place, require};
use crate::arith::{Ball, CBall};
use crate::formula::{Expr, Func, Node, Program, Symbol, Test, evaluate};

/// Expands formulas in one variable on one region.
pub(super) struct Expander<'a> {
    pub(super) variable: &'a Symbol,
    pub(super) place: &'a Place,
    pub(super) region: &'a Region,
}

pub(super) type Expanded = Attempt<Expansion>;

impl Expander<'_> {
    pub(super) fn expand(&self, expr: &Expr) -> Expanded {
        let region = self.region;
        match expr.node() {
            _ if expr.is_constant() => {
                require(
                    evaluate(expr, PREC).is_finite() || expr.sign().is_some(),
                    Obstacle::Form,
                )?;
                Ok(Expansion::constant(expr))
            }
            Node::Sym(symbol) if symbol == self.variable => {
                let x = |power, sign| Germ::monomial(Order::of(power), Expr::int(sign));
                Ok(match self.place {
                    Place::After(a) => Germ::constant(a.clone()).add(&x(1, 1), region)?,
                    Place::Before(b) => Germ::constant(b.clone()).add(&x(1, -1), region)?,
                    Place::Infinity => x(-1, 1),
                }
                .into())
            }
            Node::Add(terms) => (terms.iter()).try_fold(Expansion::default(), |sum, term| {
                sum.add(self.expand(term)?, region)
            }),
            Node::Mul(factors) => self.product(factors.iter().map(|factor| self.expand(factor))),
            Node::Pow(base, exponent) if *base == Expr::e() => self.exponential(exponent),
            Node::Pow(base, exponent) if !exponent.is_constant() || !exponent.is_real() => self
                .exp(
                    &self
                        .log(&self.expand(base)?)?
                        .mul(&self.expand(exponent)?, region)?,
                ),
            Node::Pow(base, exponent) => self.power(base, &exponent.plainest()),
            Node::If(test, tested, then, otherwise) => {
                require(
                    *test == Test::Equal || self.stays_real(tested),
                    Obstacle::Form,
                )?;
                self.choice(*test, tested, then, otherwise)
            }
            Node::Call(func, args) => match (func, args.as_slice()) {
                (Func::Abs, [x]) => {
                    require(x.is_real(), Obstacle::Form)?;
                    self.choice(Test::Less, x, &-x, x)
                }
                (Func::Pos | Func::Min | Func::Max, _)
                    if !args.iter().all(|x| self.stays_real(x)) =>
                {
                    Err(Obstacle::Form)
                }
                (Func::Pos, [x]) => self.choice(Test::Less, x, &Expr::int(0), x),
                (Func::Min, [a, b]) => self.choice(Test::Less, &(a - b), a, b),
                (Func::Max, [a, b]) => self.choice(Test::Less, &(a - b), b, a),
                (_, [orders @ .., x]) if orders.iter().all(|n| n.is_constant() && n.is_real()) => {
                    let plain: Vec<Expr> = orders.iter().map(Expr::plainest).collect();
                    match plain == orders {
                        true => self.call(*func, orders, &self.realised(x)?),
                        false => self.expand(&func.of([plain, vec![x.clone()]].concat())),
                    }
                }
                _ => Err(Obstacle::Form),
            },
            _ => Err(Obstacle::Form),
        }
    }

    /// Whether a formula is real on the axis wherever it has an expansion, which crosses no cut.
    fn stays_real(&self, expr: &Expr) -> bool {
        expr.is_real()
            || Program::new(expr, std::slice::from_ref(self.variable)).has_real_constants()
    }

    /// The expansion, without the imaginary parts that bounding waves gives a real formula.
    fn realised(&self, expr: &Expr) -> Expanded {
        let expansion = self.expand(expr)?;
        let waves = expansion.phases().any(|phase| !phase.is_real());
        if !(waves && self.region.is_axis() && expr.is_real()) {
            return Ok(expansion);
        }
        let Ok(mut germ) = expansion.germ(self.region) else {
            return Ok(expansion);
        };
        germ.rest
            .iter_mut()
            .for_each(|(_, values)| *values = values.re().into());
        Ok(germ.into())
    }

    pub(super) fn product(&self, factors: impl IntoIterator<Item = Expanded>) -> Expanded {
        let mut factors = factors.into_iter();
        let first = factors
            .next()
            .unwrap_or_else(|| Ok(Expansion::constant(1)))?;
        factors.try_fold(first, |product, factor| product.mul(&factor?, self.region))
    }

    /// a·x + b·y.
    pub(super) fn combine(&self, a: Expr, x: &Expansion, b: Expr, y: &Expansion) -> Expanded {
        x.scaled(a, self.region)?
            .add(y.scaled(b, self.region)?, self.region)
    }

    /// a + b·x.
    pub(super) fn affine(&self, a: impl Into<Expr>, b: impl Into<Expr>, x: &Expansion) -> Expanded {
        x.scaled(b, self.region)?
            .add(Expansion::constant(a), self.region)
    }

    fn choice(&self, test: Test, tested: &Expr, then: &Expr, otherwise: &Expr) -> Expanded {
        let region = self.region;
        let value = self.realised(tested)?;
        let sign = match value.0.is_empty() {
            true => Ok(std::cmp::Ordering::Equal),
            false => (value
                .factored(region)
                .and_then(|factored| factored.half_plane(region)))
            .map(|positive| positive.cmp(&!positive)),
        };
        match sign {
            Ok(sign) => self.expand(if test.passes(sign) { then } else { otherwise }),
            // The branches may alternate for ever: the value is b + θ(a − b) with θ in {0, 1}.
            Err(Obstacle::Form | Obstacle::Terms) if region.is_axis() => {
                let either = Ball::zero(PREC).hull(&Ball::one(PREC)).into();
                let gap = self.expand(&(then - otherwise))?.blurred(&either, region)?;
                gap.add(self.expand(otherwise)?, region)
            }
            Err(obstacle) => Err(obstacle),
        }
    }

    fn exponential(&self, exponent: &Expr) -> Expanded {
        let (region, x) = (self.region, self.realised(exponent)?);
        match self.exp(&x) {
            // On the axis an exponent below −1/x, such as −cosh(1/x), needs no expansion.
            Err(obstacle @ (Obstacle::Form | Obstacle::Terms))
                if region.is_axis() && exponent.is_real() =>
            {
                let excess = x.add(Germ::monomial(Order::of(-1), Expr::int(1)).into(), region)?;
                require(!excess.factored(region)?.half_plane(region)?, obstacle)?;
                let values = Ball::zero(PREC).hull(&Ball::one(PREC)).into();
                let rate = Coefficient::new(Expr::int(-1));
                let phase = Phase(Vec::from_iter(rate.map(|rate| (Order::of(-1), rate))));
                Ok(Expansion::part(phase, Germ::within(Order::of(0), values)))
            }
            result => result,
        }
    }

    fn power(&self, base: &Expr, exponent: &Expr) -> Expanded {
        let region = self.region;
        let natural = exponent.as_int().is_some_and(|n| n > 0);
        let x = if natural {
            self.expand(base)?
        } else {
            self.realised(base)?
        };
        match self.pow(&x, exponent) {
            // A base that keeps touching 0, such as abs(cos(1/x)), still bounds its powers.
            Err(Obstacle::Form | Obstacle::Terms)
                if region.is_axis() && exponent.is_positive() && base.is_nonnegative() =>
            {
                let germ = x.germ(region)?;
                let order = germ.order().ok_or(Obstacle::Form)?;
                let size = germ
                    .range_over(order, region)?
                    .abs_upper()
                    .pow(&real(exponent));
                Ok(
                    Germ::within(order.times(exponent)?, size.hull(&Ball::zero(PREC)).into())
                        .into(),
                )
            }
            result => result,
        }
    }

    /// The principal power, for a real constant exponent.
    pub(super) fn pow(&self, x: &Expansion, exponent: &Expr) -> Expanded {
        let region = self.region;
        match exponent.as_int() {
            Some(0) => return Ok(Expansion::constant(1)),
            Some(1) => return Ok(x.clone()),
            Some(n @ 2..=64) => {
                let half = self.pow(x, &Expr::int(n / 2))?;
                let square = half.mul(&half, region)?;
                return if n % 2 == 0 {
                    Ok(square)
                } else {
                    square.mul(x, region)
                };
            }
            _ if x.0.is_empty() && exponent.is_positive() => return Ok(x.clone()),
            _ => {}
        }
        let factored = x.factored(region)?;
        if !exponent.is_integer() {
            factored.require_within(Expr::int(1), region)?;
        }
        let p = real(exponent);
        let unit = match factored.unit.split_limit()? {
            Some((limit, small)) => {
                let u = small.scaled(limit.recip(), region)?;
                let size = u.size(region)?;
                require(
                    (&size * p.abs_upper()).is_below(&Ball::from_int(16, PREC)),
                    Obstacle::Radius,
                )?;
                let mut binomials = vec![Expr::int(1)];
                for k in 0..region.terms as i64 {
                    binomials.push(&binomials[k as usize] * (exponent - k) / (k + 1));
                }
                // Taylor: the remainder is binom(p, n)·u^n times a mean of (1 + su)^(p−n).
                let last = real(&binomials.pop().unwrap_or_else(Expr::undefined));
                let mean = (u.range(region)?.hull(&CBall::zero(PREC)) + 1)
                    .pow_wide(&(p - region.terms as i64).into());
                u.series(&binomials, &(mean * last), region)?
                    .scaled(limit.pow(exponent), region)?
            }
            None => Germ::within(
                Order::of(0),
                match exponent.as_int() {
                    Some(n) => factored.values.powi_wide(n),
                    None => factored.values.pow_wide(&p.into()),
                },
            ),
        };
        let phase = Phase::default().plus(exponent, &factored.phase)?;
        Ok(Expansion::part(
            phase,
            unit.shifted(&factored.order.times(exponent)?),
        ))
    }

    pub(super) fn exp(&self, x: &Expansion) -> Expanded {
        if x.phases().all(|phase| !phase.is_zero()) && !x.0.is_empty() {
            return self.compose(&|y| y.exp(), x);
        }
        let mut bounded = x.germ(self.region)?;
        if let Some((order, _)) = &bounded.rest {
            require(!order.grows()?, Obstacle::Terms)?;
        }
        let (mut phase, mut shift) = (Phase::default(), Order::of(0));
        for (order, coefficient) in std::mem::take(&mut bounded.terms) {
            if !order.grows()? {
                bounded.terms.push((order, coefficient));
            } else if order.equals(&Order::logarithm()) && coefficient.exact.is_real() {
                shift = Order::of(-coefficient.exact);
            } else {
                phase.0.push((order, coefficient));
            }
        }
        let unit = self
            .compose(&|y| y.exp(), &bounded.into())?
            .germ(self.region)?;
        Ok(Expansion::part(phase, unit.shifted(&shift)))
    }

    pub(super) fn log(&self, x: &Expansion) -> Expanded {
        let region = self.region;
        let factored = x.factored(region)?;
        factored.require_within(Expr::int(1), region)?;
        if factored.phase.is_zero() && factored.order.trend()? == Trend::Constant {
            return self.compose(&Expr::log, x);
        }
        require(factored.order.logs.is_zero(), Obstacle::Form)?;
        let growing = factored
            .phase
            .0
            .into_iter()
            .map(|(order, c)| (order, c.exact))
            .chain([(Order::logarithm(), -factored.order.power)]);
        let unit = self.compose(&Expr::log, &factored.unit.into())?;
        growing.into_iter().try_fold(unit, |sum, (order, c)| {
            sum.add(Germ::monomial(order, c).into(), region)
        })
    }

    /// `outer(x)`, where x stays in a bounded set on which `outer` is analytic.
    pub(super) fn compose(&self, outer: &dyn Fn(&Expr) -> Expr, x: &Expansion) -> Expanded {
        let region = self.region;
        let germ = x.germ(region)?;
        let split = germ.split_limit()?;
        if let Some((limit, _)) = split.as_ref().filter(|(_, small)| small.is_zero()) {
            return self.expand(&outer(limit));
        }
        let y = Symbol::generated("y");
        let function = outer(&y.expr());
        let program = Program::new(&function, std::slice::from_ref(&y));
        let Some((limit, small)) = split else {
            let values = program
                .analytic(&[germ.range(region)?])
                .ok_or(Obstacle::Terms)?;
            return Ok(Germ::within(Order::of(0), values).into());
        };
        require(
            small.size(region)?.is_at_most(&Ball::one(PREC)),
            Obstacle::Radius,
        )?;
        // An exponentially small change is kept so, by Taylor's formula to first order.
        let change = x.clone().add(Expansion::constant(-&limit), region)?;
        let decays = |phase: &Phase| matches!(phase.envelope(region), Ok(Envelope::Decays(_)));
        let fading = change.phases().all(decays);
        let length = if fading { 2 } else { region.terms };
        let centre = evaluate(&limit, PREC);
        let around = germ.range(region)?.hull(&centre);
        let Some(mut tail) = program.taylor(&[around], length + 1) else {
            let hopeful = program.taylor(&[centre], length + 1).is_some();
            return Err(if hopeful {
                Obstacle::Radius
            } else {
                Obstacle::Form
            });
        };
        let tail = tail.swap_remove(length);
        let (mut derivative, mut coefficients) = (function, Vec::new());
        for k in 1..=length as i64 {
            region
                .budget
                .spend(u64::from(derivative.size()) * u64::from(limit.size()))
                .ok_or(Obstacle::Form)?;
            coefficients.push(derivative.subs(&y, &limit));
            derivative = (derivative.diff(&y) / k).expand();
        }
        if !fading {
            return Ok(small.series(&coefficients, &tail, region)?.into());
        }
        let curved = change.mul(&change, region)?.blurred(&tail, region)?;
        self.affine(&coefficients[0], &coefficients[1], &change)?
            .add(curved, region)
    }

    /// The limit of x, if it has one.
    pub(super) fn limit(&self, x: &Expansion) -> Attempt<Option<Expr>> {
        match x.germ(self.region) {
            Ok(germ) => Ok(germ.split_limit()?.map(|(limit, _)| limit.plainest())),
            Err(Obstacle::Form) => Ok(None),
            Err(obstacle) => Err(obstacle),
        }
    }

    pub(super) fn is_bounded(&self, x: &Expansion) -> Attempt<bool> {
        match x.germ(self.region) {
            Ok(germ) => {
                let grows = germ.order().map_or(Ok(false), Order::grows)?;
                require(!grows || !germ.terms.is_empty(), Obstacle::Terms).map(|()| !grows)
            }
            Err(Obstacle::Form) => Ok(false),
            Err(obstacle) => Err(obstacle),
        }
    }

    fn call(&self, func: Func, orders: &[Expr], x: &Expansion) -> Expanded {
        use Func::*;
        let region = self.region;
        let quotient = |above: Func, below: &Expansion| {
            self.call(above, &[], x)?
                .mul(&self.pow(below, &Expr::int(-1))?, region)
        };
        let half_pi = Expr::pi() / 2;
        match func {
            Log => self.log(x),
            Sinc => quotient(Sin, x),
            Tan => quotient(Sin, &self.call(Cos, &[], x)?),
            Tanh if self.is_bounded(x)? => quotient(Sinh, &self.call(Cosh, &[], x)?),
            Tanh => self.saturating(x, &|y| {
                // tanh y = 1 − 2q/(1 + q), with q = e^(−2y).
                let q = self.exp(&y.scaled(-2, region)?)?;
                self.compose(&|q| -q * 2 / (q + 1) + 1, &q)
            }),
            Sin | Cos | Sinh | Cosh if !self.is_bounded(x)? => {
                let unit = if matches!(func, Sin | Cos) {
                    Expr::i()
                } else {
                    Expr::int(1)
                };
                let (up, down) = (x.scaled(&unit, region)?, x.scaled(-&unit, region)?);
                let (a, b) = match func {
                    Cos | Cosh => (Expr::ratio(1, 2), Expr::ratio(1, 2)),
                    _ => (unit.recip() / 2, -unit.recip() / 2),
                };
                self.combine(a, &self.exp(&up)?, b, &self.exp(&down)?)
            }
            Atan if !self.is_bounded(x)? => self.saturating(x, &|y| {
                // Neither y nor 1/y need be shown bounded.
                let inverse = self.pow(y, &Expr::int(-1))?;
                require(self.is_bounded(&inverse)?, Obstacle::Form)?;
                self.affine(&half_pi, -1, &self.call(Atan, &[], &inverse)?)
            }),
            Asin | Acos => match self
                .limit(x)?
                .and_then(|limit| [1, -1].into_iter().find(|n| limit.equals(&Expr::int(*n))))
            {
                Some(side) => {
                    // asin x = ±(π/2 − 2 asin sqrt((1 ∓ x)/2)).
                    let gap = self.affine(Expr::ratio(1, 2), Expr::ratio(-side, 2), x)?;
                    let angle = self.call(Asin, &[], &self.pow(&gap, &Expr::ratio(1, 2))?)?;
                    let asin = self.affine(&half_pi * side, -2 * side, &angle)?;
                    if func == Asin {
                        Ok(asin)
                    } else {
                        self.affine(half_pi, -1, &asin)
                    }
                }
                None => self.regular(func, orders, x),
            },
            Sin | Cos | Sinh | Cosh | Atan => self.regular(func, orders, x),
            _ => self.special(func, orders, x),
        }
    }

    pub(super) fn regular(&self, func: Func, orders: &[Expr], x: &Expansion) -> Expanded {
        self.compose(&|y| func.of([orders, std::slice::from_ref(y)].concat()), x)
    }

    /// An odd function of a large x, from its expansion in the right half-plane.
    pub(super) fn saturating(
        &self,
        x: &Expansion,
        right: &dyn Fn(&Expansion) -> Expanded,
    ) -> Expanded {
        match x.factored(self.region)?.half_plane(self.region)? {
            true => right(x),
            false => right(&x.scaled(-1, self.region)?)?.scaled(-1, self.region),
        }
    }
}
