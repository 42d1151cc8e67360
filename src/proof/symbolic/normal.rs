//! The normal form: a product of powers of irreducible sums, over exp, log and gamma with symbolic
//! exponents. A power or a logarithm is split only where the context shows its factors' signs.

use rug::Rational;

use super::{Context, Signs};
use crate::formula::{Expr, Func, InGenerators, Node, Test};

/// Longer expressions are left as they are.
const LARGEST_SIZE: u32 = 6_000;
/// Gamma's argument is shifted by at most this much.
const GAMMA_STEPS: i64 = 32;

/// The sum with K(ν+1, x) as K(ν−1, x) + (2ν/x)·K(ν, x), where it has all three (DLMF 10.29.1).
fn by_recurrence(sum: &Expr) -> Option<Expr> {
    let all = sum.terms().iter().flat_map(Expr::factors);
    all.clone().find_map(|highest| {
        let Node::Call(Func::BesselK, args) = highest.node() else {
            return None;
        };
        let (order, x) = (&args[0] - 1, &args[1]);
        let [middle, lowest] =
            [order.clone(), &order - 1].map(|own| Func::BesselK.of([own, x.clone()]));
        let occurs = |own: &Expr| own != highest && all.clone().any(|factor| factor == own);
        (!order.is_constant() && occurs(&middle) && occurs(&lowest))
            .then(|| sum.replace(highest, &(lowest + middle * order * 2 / x)))
    })
}

impl Context<'_> {
    /// The same value, as a product.
    pub(crate) fn factors(&self, expr: &Expr) -> Expr {
        if expr.children().is_empty() || expr.size() > LARGEST_SIZE {
            return expr.clone();
        }
        if let Some(known) = self.factored.borrow().get(expr) {
            return known.clone();
        }
        if self.budget.spend(200 * u64::from(expr.size())).is_none() {
            return expr.clone();
        }
        let product = match expr.node() {
            Node::Add(terms) => {
                self.of_sum(&Expr::sum(terms.iter().map(|term| self.factors(term))))
            }
            Node::Mul(factors) => self.with_flat_exponents(&Expr::product(
                factors.iter().map(|factor| self.factors(factor)),
            )),
            Node::Pow(base, exponent) => self.of_power(base, exponent),
            Node::Call(func, args) => self.of_call(*func, args),
            Node::If(test, tested, then, otherwise) => self
                .of_choice(*test, tested, then, otherwise)
                .unwrap_or_else(|| expr.clone()),
            _ => expr.clone(),
        };
        // A divisor that is 0 throughout shows only that the context is empty.
        let product = if product.is_undefined() {
            expr.clone()
        } else {
            product
        };
        self.factored
            .borrow_mut()
            .insert(expr.clone(), product.clone());
        product
    }

    /// The same value, as a sum over one reduced denominator.
    pub(crate) fn flat(&self, expr: &Expr) -> Expr {
        let product = self.factors(expr);
        let powers = product.factors().iter().map(|factor| factor.as_power());
        let (below, above): (Vec<_>, Vec<_>) =
            powers.partition(|(_, n)| n.is_integer() && n.leads_with_minus());
        let whole = |powers: Vec<(Expr, Expr)>| {
            Expr::product(powers.into_iter().map(|(base, n)| base.pow(n)))
        };
        let divisor = whole(below);
        let numerator = whole(above).expand();
        let sum = Expr::sum(numerator.terms().iter().map(|term| term * &divisor));
        // Terms that are undefined in one branch do not cancel.
        if sum.is_undefined() { product } else { sum }
    }

    /// Whether each power b^(p + q) in the expression may be taken as b^p·b^q. Where b may be 0, a
    /// negative p or q would bring in a pole.
    fn splits_its_powers(&self, expr: &Expr) -> bool {
        let is_harmless =
            |term: &Expr| !term.leads_with_minus() && self.shows(term, Signs::NONNEGATIVE);
        !expr.any(&|part| match part.node() {
            Node::Pow(base, exponent)
                if exponent.as_rational().is_none() && !base.is_positive() =>
            {
                !self.shows(base, Signs::NONZERO.or(Signs::NOT_REAL))
                    && !exponent.expand().terms().iter().all(is_harmless)
            }
            _ => false,
        })
    }

    /// [`Expr::over_common_factor`], where both parts are defined wherever the sum is.
    pub(super) fn over_common_factor(&self, sum: &Expr) -> Option<(Expr, Expr)> {
        self.splits_its_powers(sum)
            .then(|| sum.over_common_factor())
    }

    fn of_sum(&self, sum: &Expr) -> Expr {
        let (mut outside, mut rest) = (Expr::int(1), sum.clone());
        // Multiplying out merges powers, whose exponents may then cancel and free more.
        for _ in 0..3 {
            let Some((factor, numerator)) = self.over_common_factor(&rest) else {
                break;
            };
            outside = outside * factor;
            rest = Expr::sum(
                numerator
                    .terms()
                    .iter()
                    .map(|term| self.with_flat_exponents(term)),
            );
            if rest == numerator {
                break;
            }
        }
        if rest.terms().len() < 2 {
            return self.with_flat_exponents(&(outside * rest));
        }
        if let Some(lower) = by_recurrence(&rest) {
            return self.with_flat_exponents(&(outside * self.factors(&lower)));
        }
        let _ = self.budget.spend(400 * u64::from(rest.size()));
        let has_functions =
            rest.any(&|part| matches!(part.node(), Node::Call(func, _) if *func != Func::Log));
        if has_functions && rest.vanishes() {
            return Expr::int(0);
        }
        let irreducible = self.in_generators(&rest).and_then(|own| own.factored());
        self.with_flat_exponents(&(outside * irreducible.unwrap_or(rest)))
    }

    pub(super) fn in_generators(&self, sum: &Expr) -> Option<InGenerators> {
        InGenerators::new(sum).filter(|_| self.splits_its_powers(sum))
    }

    fn with_flat_exponents(&self, product: &Expr) -> Expr {
        Expr::product(product.factors().iter().map(|factor| match factor.node() {
            Node::Pow(base, exponent) if !exponent.is_constant() && *base != Expr::e() => {
                base.pow(self.exponent(base, exponent))
            }
            Node::Pow(base, exponent) if !exponent.is_constant() => base.pow(self.flat(exponent)),
            _ => factor.clone(),
        }))
    }

    /// The exponent of a sum is written so that two that differ by a whole number show it: the
    /// whole part of its value at one fixed point stands apart.
    fn exponent(&self, base: &Expr, exponent: &Expr) -> Expr {
        let flat = self.flat(exponent);
        let divides =
            flat.any(&|part| matches!(part.node(), Node::Pow(sum, _) if sum.terms().len() > 1));
        if base.terms().len() < 2 || !divides {
            return flat;
        }
        let at_point = flat
            .symbols()
            .iter()
            .zip(2..)
            .fold(flat.clone(), |value, (symbol, k)| {
                value.subs(symbol, &Expr::ratio(7 * k + 3, 11))
            });
        let whole = crate::formula::evaluate(&at_point, 64)
            .re()
            .mid_rational()
            .unwrap_or_default()
            .floor();
        self.flat(&(flat - &whole)) + whole
    }

    /// Positive bases and exponents whose product is `value`, where that is shown to be positive.
    fn positive_parts(&self, value: &Expr) -> Option<Vec<(Expr, Expr)>> {
        let product = self.factors(value);
        let (mut parts, mut unsure) = (Vec::new(), Vec::new());
        for factor in product.factors() {
            let (base, exponent) = factor.as_power();
            match self.sign(&base) {
                Signs::POSITIVE if self.is_real(&exponent) => parts.push((base, exponent)),
                Signs::NEGATIVE if exponent.is_integer() => {
                    unsure.push(Expr::int(-1).pow(&exponent));
                    parts.push((-base, exponent));
                }
                _ => unsure.push(factor.clone()),
            }
        }
        let rest = Expr::product(unsure);
        (self.sign(&rest) == Signs::POSITIVE).then(|| [parts, vec![(rest, Expr::int(1))]].concat())
    }

    fn of_power(&self, base: &Expr, exponent: &Expr) -> Expr {
        let exponent = self.flat(exponent);
        if *base == Expr::e() {
            // exp(c·log y) is y^c.
            let power = |term: &Expr| {
                let is_log = |factor: &Expr| matches!(factor.node(), Node::Call(Func::Log, _));
                let (logs, rest): (Vec<_>, Vec<_>) =
                    term.factors().iter().cloned().partition(is_log);
                match &logs[..] {
                    [log] => log.children()[0].pow(Expr::product(rest)),
                    _ => term.exp(),
                }
            };
            return self.with_flat_exponents(&Expr::product(exponent.terms().iter().map(power)));
        }
        let parts = (!exponent.is_integer())
            .then(|| self.positive_parts(base))
            .flatten();
        let power = match parts {
            Some(parts) => Expr::product(
                parts
                    .into_iter()
                    .map(|(base, own)| base.pow(own * &exponent)),
            ),
            None => self.factors(base).pow(exponent),
        };
        self.with_flat_exponents(&power)
    }

    fn of_call(&self, func: Func, args: &[Expr]) -> Expr {
        let x = &args[args.len() - 1];
        let special = match func {
            Func::Log => self
                .positive_parts(x)
                .map(|parts| self.of_sum(&Expr::sum(parts.iter().map(|(base, n)| n * base.log())))),
            Func::Gamma => self.of_gamma(&self.flat(x)),
            Func::Abs => self
                .of_choice(Test::LessEq, x, &-x, x)
                .or_else(|| self.of_choice(Test::Less, x, &-x, x)),
            Func::Pos => self
                .of_choice(Test::LessEq, x, &Expr::int(0), x)
                .or_else(|| self.of_choice(Test::Less, x, &Expr::int(0), x)),
            Func::Min | Func::Max => {
                let [low, high] = if func == Func::Min {
                    [&args[0], x]
                } else {
                    [x, &args[0]]
                };
                [Test::LessEq, Test::Less]
                    .into_iter()
                    .find_map(|test| self.of_choice(test, &(&args[0] - x), low, high))
            }
            _ => None,
        };
        special
            .unwrap_or_else(|| func.of(args.iter().map(|arg| self.flat(arg)).collect::<Vec<_>>()))
    }

    fn of_choice(&self, test: Test, tested: &Expr, then: &Expr, otherwise: &Expr) -> Option<Expr> {
        let signs = Some(self.sign(tested)).filter(|signs| signs.is_real())?;
        match (
            signs.each().all(|sign| test.passes(sign)),
            signs.each().any(|sign| test.passes(sign)),
        ) {
            (true, _) => Some(self.factors(then)),
            (_, false) => Some(self.factors(otherwise)),
            _ => None,
        }
    }

    /// Γ(x + n) by its recurrence, and Γ(2y) by Legendre's duplication where the dimension is whole
    /// in it, so that gammas of d/2 + q meet.
    fn of_gamma(&self, x: &Expr) -> Option<Expr> {
        let (offset, rest) = x.split_offset();
        let steps = offset
            .floor()
            .numer()
            .to_i64()
            .filter(|n| n.saturating_abs() <= GAMMA_STEPS && !rest.is_zero())?;
        let reduced = x - steps;
        self.shows(&reduced, Signs::POSITIVE).then_some(())?;
        let doubled = rest.terms().iter().any(|term| {
            let (multiple, unit) = term.split_coefficient();
            unit == crate::formula::Symbol::positive("d").expr() && multiple.is_integer()
        });
        let base = match doubled {
            true => {
                let half = &reduced / 2;
                let halves = half.gamma() * (half + Rational::from((1, 2))).gamma();
                self.factors(&halves) * Expr::int(2).pow(&reduced - 1) / Expr::pi().sqrt()
            }
            false => reduced.gamma(),
        };
        let count = steps.unsigned_abs() as u32;
        Some(if steps >= 0 {
            base * reduced.rising(count)
        } else {
            base / x.rising(count)
        })
    }
}
