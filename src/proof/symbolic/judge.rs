//! Signs by structure and by factoring, under the facts of a context.

use super::{Context, Fact, Signs};
use crate::formula::{Expr, Func, Node, Symbol};

/// How often a comparison may be turned into another.
const DEPTH: u32 = 3;

fn is_log(expr: &Expr) -> bool {
    matches!(expr.node(), Node::Call(Func::Log, _))
}

fn real_if(is_real: bool) -> Signs {
    if is_real { Signs::REAL } else { Signs::UNKNOWN }
}

/// Whether a product has an exponential, or a power that is not whole.
fn is_transcendental(product: &Expr) -> bool {
    product
        .factors()
        .iter()
        .any(|factor| !factor.is_constant() && !factor.as_power().1.is_integer())
}

impl Context<'_> {
    /// The signs that an expression may have, wherever it is defined. No part is taken to be real.
    pub(crate) fn sign(&self, expr: &Expr) -> Signs {
        self.sign_at(expr, DEPTH)
    }

    pub(super) fn is_real(&self, expr: &Expr) -> bool {
        self.is_real_at(expr, DEPTH)
    }

    fn is_real_at(&self, expr: &Expr, depth: u32) -> bool {
        expr.is_real() || self.sign_at(expr, depth).is_real()
    }

    fn sign_at(&self, expr: &Expr, depth: u32) -> Signs {
        if expr.is_constant() {
            return expr
                .sign()
                .map_or_else(|| real_if(expr.is_real()), Signs::of);
        }
        if let Some((_, known)) = self
            .signs
            .borrow()
            .get(expr)
            .filter(|(tried, known)| *tried >= depth || known.is_settled())
        {
            return *known;
        }
        if self.budget.spend(50 * u64::from(expr.size())).is_none() {
            return Signs::UNKNOWN;
        }
        let mut signs = self.by_shape(expr, 0).and(self.by_lookup(expr));
        // An expression met again on the way gets what is known of it so far.
        self.signs.borrow_mut().insert(expr.clone(), (depth, signs));
        if depth > 0 && !signs.is_settled() {
            let product = self.factors(expr);
            signs = signs.and(match product == *expr {
                true => self.of_irreducible(expr, depth),
                false => self
                    .sign_at(&product, depth)
                    .and(self.by_parts(expr, depth)),
            });
            self.signs.borrow_mut().insert(expr.clone(), (depth, signs));
        }
        signs
    }

    /// Factoring can hide what the terms show, as in (a − b)² + c.
    fn by_parts(&self, expr: &Expr, depth: u32) -> Signs {
        match self
            .signs
            .borrow()
            .get(&self.factors(expr))
            .map(|found| found.1)
        {
            Some(known) if known.is_settled() => return known,
            _ => {}
        }
        self.by_shape(expr, depth)
    }

    fn by_lookup(&self, expr: &Expr) -> Signs {
        let opposite = -expr;
        self.cores
            .iter()
            .fold(Signs::UNKNOWN, |signs, core| match &core.value {
                value if value == expr => signs.and(core.signs),
                value if *value == opposite => signs.and(core.signs.negated()),
                _ => signs,
            })
    }

    fn by_shape(&self, expr: &Expr, depth: u32) -> Signs {
        let sign = |part: &Expr| self.sign_at(part, depth);
        let signs = match expr.node() {
            Node::Sym(symbol) if symbol.is_positive() => Signs::POSITIVE,
            Node::Add(terms) => terms.iter().fold(Signs::ZERO, |sum, term| match sum {
                Signs::REAL if self.is_real_at(term, depth) => sum,
                Signs::UNKNOWN => sum,
                _ => sum.plus(sign(term)),
            }),
            Node::Mul(factors) => factors.iter().fold(Signs::POSITIVE, |product, factor| {
                product.times(sign(factor))
            }),
            Node::Pow(base, exponent) => self.of_powers(sign(base), exponent, depth),
            Node::Call(func, args) => self.of_values(*func, args, depth),
            Node::If(_, _, then, otherwise) => sign(then).or(sign(otherwise)),
            _ => Signs::UNKNOWN,
        };
        signs.and(real_if(!signs.is_real() && expr.is_real()))
    }

    /// The signs of a power of a base that has these.
    fn of_powers(&self, base: Signs, exponent: &Expr, depth: u32) -> Signs {
        match exponent.as_rational().filter(|n| n.is_integer()) {
            _ if !base.is_real() || !self.is_real_at(exponent, depth) => Signs::UNKNOWN,
            Some(n) if n.numer().is_odd() => base,
            Some(_) => base.times(base).and(Signs::NONNEGATIVE),
            None if !base.within(Signs::NONNEGATIVE) => Signs::UNKNOWN,
            None if base == Signs::POSITIVE => base,
            None if self.sign_at(exponent, depth) == Signs::POSITIVE => base,
            None => Signs::NONNEGATIVE,
        }
    }

    /// The signs of a function's values. Each is real where its operands are, off its branch cut.
    fn of_values(&self, func: Func, args: &[Expr], depth: u32) -> Signs {
        use Func::*;
        let sign = |part: &Expr| self.sign_at(part, depth);
        let is_positive = |part: &Expr| sign(part) == Signs::POSITIVE;
        let at_least_zero = |part: &Expr| sign(part).within(Signs::NONNEGATIVE);
        let is_off_cut = |x: &Expr| match func {
            BesselJ | BesselI if args[0].is_integer() => true,
            Log | Polygamma | Expint | BesselJ | BesselI | BesselK | BesselY | HyperU => {
                at_least_zero(x)
            }
            Asin | Acos => at_least_zero(&(x + 1)) && at_least_zero(&(-x + 1)),
            Hyp2f1 => at_least_zero(&(-x + 1)),
            _ => true,
        };
        match (func, args) {
            (Abs, [x]) if sign(x) == Signs::ZERO => Signs::ZERO,
            (Abs, [x]) if !Signs::ZERO.within(sign(x)) => Signs::POSITIVE,
            (Abs | Pos, _) => Signs::NONNEGATIVE,
            (Min | Max, [a, b]) => sign(a).or(sign(b)),
            _ if !args.iter().all(|own| self.is_real_at(own, depth)) => Signs::UNKNOWN,
            (Log, [x]) if sign(&(x - 1)).within(Signs::NONNEGATIVE) => sign(&(x - 1)),
            (_, [.., x]) if !is_off_cut(x) => Signs::UNKNOWN,
            (Log, [x]) => sign(&(x - 1)),
            (Acos, _) => Signs::NONNEGATIVE,
            (Sinh | Tanh | Atan | Asin | Erf, [x]) => sign(x),
            (Cosh | Erfc, _) => Signs::POSITIVE,
            (Gamma | BesselK | Expint, [.., x]) if is_positive(x) => Signs::POSITIVE,
            (BesselI, [order, x]) if is_positive(x) && is_positive(&(order + 1)) => Signs::POSITIVE,
            _ => Signs::REAL,
        }
    }

    fn of_irreducible(&self, expr: &Expr, depth: u32) -> Signs {
        let ways = [
            Self::by_comparison,
            Self::by_bounds,
            Self::by_discriminant,
            Self::by_facts,
        ];
        let is_atom = matches!(expr.node(), Node::Add(_) | Node::Sym(_) | Node::Call(..));
        ways.iter().fold(self.by_shape(expr, depth), |signs, way| {
            match signs.is_settled() || !is_atom {
                true => signs,
                false => signs.and(way(self, expr, depth - 1).unwrap_or(Signs::UNKNOWN)),
            }
        })
    }

    /// The sums of the terms that are not negative, and of the others with their sign changed.
    pub(crate) fn sides(&self, sum: &Expr) -> Option<[Expr; 2]> {
        let (mut plus, mut minus) = (Vec::new(), Vec::new());
        for term in sum.terms() {
            match self.sign(term) {
                signs if signs.within(Signs::NONNEGATIVE) => plus.push(term.clone()),
                signs if signs.within(Signs::NONPOSITIVE) => minus.push(-term),
                _ => return None,
            }
        }
        Some([Expr::sum(plus), Expr::sum(minus)])
    }

    /// A simpler expression of the same sign: the logarithm of the ratio of a difference's two
    /// sides, or the exponential, less 1, of a sum of logarithms.
    pub(crate) fn comparison(&self, sum: &Expr) -> Option<Expr> {
        let is_logarithmic =
            |term: &Expr| term.as_rational().is_some() || is_log(&term.split_coefficient().1);
        if sum.any(&is_log) && sum.terms().iter().all(is_logarithmic) {
            return self.has_real_terms(sum).then(|| sum.exp() - 1);
        }
        let [plus, minus] = self.sides(sum)?;
        let both_positive =
            self.shows(&plus, Signs::POSITIVE) && self.shows(&minus, Signs::POSITIVE);
        let ratio =
            both_positive.then(|| self.factors(&(self.factors(&plus) / self.factors(&minus))))?;
        is_transcendental(&ratio).then(|| self.factors(&ratio.log()))
    }

    fn has_real_terms(&self, sum: &Expr) -> bool {
        sum.terms().iter().all(|term| self.is_real(term))
    }

    fn by_comparison(&self, sum: &Expr, depth: u32) -> Option<Signs> {
        Some(self.sign_at(&self.comparison(sum)?, depth))
    }

    /// Whether this is a sine or a cosine that lies in [−1, 1].
    fn is_wave(&self, expr: &Expr, depth: u32) -> bool {
        matches!(expr.node(), Node::Call(Func::Sin | Func::Cos, of) if self.is_real_at(&of[0], depth))
    }

    /// A constant that a generator is known to stay above, with the signs of the excess.
    fn lower_bound(&self, generator: &Expr, depth: u32) -> Option<(Expr, Signs)> {
        let from_facts = self.cores.iter().filter_map(|core| {
            let (offset, rest) = core.value.split_offset();
            let slope = (rest / generator)
                .as_rational()
                .filter(|slope| !slope.is_zero())?
                .clone();
            let signs = if slope.is_positive() {
                core.signs
            } else {
                core.signs.negated()
            };
            Some((-offset / slope, signs))
        });
        let is_power = matches!(generator.node(), Node::Pow(..))
            && self.sign_at(generator, depth) == Signs::POSITIVE;
        let above_one = is_power.then(|| (1.into(), self.sign_at(&generator.log(), depth)));
        let wave = (self.is_wave(generator, depth)).then(|| ((-1).into(), Signs::NONNEGATIVE));
        let bounds = from_facts
            .chain(above_one)
            .chain(wave)
            .chain([(0.into(), self.sign_at(generator, depth))]);
        let (bound, signs) = bounds
            .filter(|(_, signs)| signs.within(Signs::NONNEGATIVE))
            .max_by(|a, b| a.0.cmp(&b.0))?;
        Some((bound.into(), signs))
    }

    /// Writes each generator as its bound plus an excess; the terms may then share one sign.
    fn by_bounds(&self, sum: &Expr, depth: u32) -> Option<Signs> {
        let polynomial = (sum.terms().len() > 1).then(|| self.in_generators(sum))??;
        let generators = polynomial.generators();
        (generators.iter().all(|own| self.is_real_at(own, depth))).then_some(())?;
        let shifted = |flip_waves: bool| {
            let (mut values, mut known) = (Vec::new(), Vec::new());
            for (generator, k) in generators.iter().zip(0..) {
                let excess = Symbol::generated(&format!("{k}'")).expr();
                let (bound, signs) = self
                    .lower_bound(generator, depth)
                    .unwrap_or_else(|| (Expr::int(0), self.sign_at(generator, depth)));
                let is_wave = self.is_wave(generator, depth);
                values.push(if flip_waves && is_wave {
                    -&excess + 1
                } else {
                    bound + &excess
                });
                known.push(Fact::new(
                    excess,
                    if flip_waves && is_wave {
                        Signs::NONNEGATIVE
                    } else {
                        signs
                    },
                ));
            }
            let mut plain = Context::new([], self.budget);
            plain.cores = known;
            plain.sign_at(&polynomial.at(&values).expand(), 0)
        };
        let has_waves =
            sum.any(&|part| matches!(part.node(), Node::Call(Func::Sin | Func::Cos, _)));
        let signs = shifted(false).and(if has_waves {
            shifted(true)
        } else {
            Signs::UNKNOWN
        });
        Some(signs.times(self.sign_at(polynomial.monomial(), depth)))
    }

    /// 4a(ax² + bx + c) = (2ax + b)² + 4ac − b².
    fn by_discriminant(&self, sum: &Expr, depth: u32) -> Option<Signs> {
        sum.symbols().iter().find_map(|x| {
            let [c, b, a] = <[Expr; 3]>::try_from(sum.coefficients(x)?)
                .ok()
                .filter(|[_, b, _]| !b.is_zero() && self.is_real_at(b, depth))?;
            let (leading, gap) = (
                self.sign_at(&a, depth),
                self.sign_at(&(a * c * 4 - b.pow(2)), depth),
            );
            (leading.is_strict() && gap.within(Signs::NONNEGATIVE))
                .then(|| Signs::NONNEGATIVE.plus(gap).times(leading))
        })
    }

    /// The expression as a multiple of one fact, plus a rest that has fewer terms than both together.
    fn by_facts(&self, expr: &Expr, depth: u32) -> Option<Signs> {
        let mut signs = Signs::UNKNOWN;
        for core in &self.cores {
            let mut multiples: Vec<Expr> = Vec::new();
            for own in core.value.terms().iter().filter(|own| !own.is_constant()) {
                let like = expr
                    .terms()
                    .iter()
                    .find(|term| term.split_coefficient().1 == own.split_coefficient().1);
                multiples.extend(
                    like.map(|term| {
                        Expr::from(term.split_coefficient().0 / own.split_coefficient().0)
                    })
                    .filter(|multiple| !multiples.contains(multiple)),
                );
            }
            for multiple in multiples {
                let rest = self.sign_at(&(expr - &multiple * &core.value), depth);
                signs = signs.and(core.signs.times(self.sign_at(&multiple, 0)).plus(rest));
            }
        }
        Some(signs)
    }

    /// The factors whose signs are not strict, and the sign of the others' product.
    pub(crate) fn open_factors(&self, value: &Expr) -> (Vec<Expr>, Signs) {
        let (mut open, mut outside) = (Vec::new(), Signs::POSITIVE);
        for factor in self.factors(value).factors() {
            let (base, exponent) = factor.as_power();
            match self.sign(factor) {
                signs if signs.is_strict() => outside = outside.times(signs),
                _ if exponent.as_int().is_some_and(|n| n % 2 != 0) && self.is_real(&base) => {
                    open.push(base)
                }
                _ => open.push(factor.clone()),
            }
        }
        (open, outside)
    }

    /// An equivalent fact, without the factors of known sign. A comparison of exponentials becomes
    /// one of their exponents, and one of logarithms one of their arguments.
    pub(crate) fn core(&self, fact: &Fact) -> Fact {
        let mut fact = fact.clone();
        for _ in 0..DEPTH {
            let (open, outside) = self.open_factors(&fact.value);
            let signs = match outside {
                Signs::NEGATIVE => fact.signs.negated(),
                _ => fact.signs,
            };
            fact = Fact::new(Expr::product(open), signs);
            let simpler = |other: &Expr| {
                !other.any(&is_log) || (fact.value.any(&is_log) && other.size() < fact.value.size())
            };
            match self.comparison(&fact.value).filter(simpler) {
                Some(other) => fact.value = other,
                None => break,
            }
        }
        whole_dimension(fact)
    }
}

/// A bound on the dimension alone moves to the next whole number.
fn whole_dimension(fact: Fact) -> Fact {
    let d = Symbol::positive("d");
    let Some([offset, slope]) = fact
        .value
        .rational_coefficients(&d)
        .and_then(|all| <[_; 2]>::try_from(all).ok())
    else {
        return fact;
    };
    let signs = if slope.is_positive() {
        fact.signs
    } else {
        fact.signs.negated()
    };
    let root = -offset / slope;
    match signs {
        Signs::POSITIVE => Fact::new(d.expr() - root.floor() - 1, Signs::NONNEGATIVE),
        Signs::NONNEGATIVE => Fact::new(d.expr() - root.ceil(), signs),
        Signs::NEGATIVE => Fact::new(d.expr() - root.ceil() + 1, Signs::NONPOSITIVE),
        Signs::NONPOSITIVE => Fact::new(d.expr() - root.floor(), signs),
        _ => fact,
    }
}
