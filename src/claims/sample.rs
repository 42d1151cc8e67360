//! Exact, small, seeded instances of a statement: inside its region, on each boundary and on both
//! sides of it.

use std::collections::BTreeSet;

use rug::Rational;
use rug::ops::Pow;

use super::solve::roots;
use crate::formula::{Condition, Expr, Relation, Scope, Symbol, evaluate};
use crate::proof::claim::{Assertion, Exact, Instance, Statement};

/// The dimensions that stand for "any".
const DIMENSIONS: [u32; 12] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 20, 100];
/// How many stand for "any" where the model is a variogram, or in more than r.
const FIELD_DIMENSIONS: u32 = 3;
/// Values of parameters, simplest first.
#[rustfmt::skip]
pub(super) const LADDER: [(i64, i64); 14] = [
    (1, 1), (2, 1), (3, 1), (1, 2), (4, 1), (5, 1), (3, 2),
    (1, 3), (2, 3), (1, 4), (5, 2), (7, 1), (10, 1), (1, 10),
];
/// Random points tried for each one that is wanted.
const ATTEMPTS: usize = 24;
/// Branches of the solution of the equalities that are followed.
const BRANCHES: usize = 4;

/// How many instances to make in each dimension.
pub(super) struct Effort {
    pub(super) inside: usize,
    /// Points taken on each boundary.
    pub(super) crossings: usize,
    /// A boundary is approached to these numbers of digits, from both sides.
    pub(super) nearness: &'static [i32],
    /// How many very small or very large values each parameter takes, of three.
    pub(super) extremes: usize,
}

impl Effort {
    /// One instance, to show that there are some.
    pub(super) const ONE: Self = Self {
        inside: 1,
        crossings: 0,
        nearness: &[],
        extremes: 0,
    };
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Position {
    Inside,
    OnBoundary,
    BesideBoundary,
}

/// The dimensions in which a statement is tried: `None` alone, if it does not depend on one.
pub(super) fn dimensions(statement: &Statement) -> Vec<Option<u32>> {
    let lowest = statement.assertion.lowest_dimension();
    match &statement.dims {
        _ if !statement.variables().is_ok_and(|own| own.dimension) => vec![None],
        Some(dims) => dims.iter().copied().map(Some).collect(),
        None if statement.assertion.is_about_field() => {
            (lowest..lowest + FIELD_DIMENSIONS).map(Some).collect()
        }
        None => DIMENSIONS.map(Some).into(),
    }
}

/// Values of the free parameters of a [`Space`], in its order.
pub(super) type Point = Vec<Expr>;

/// The parameters of a statement in one dimension, with the equalities among them solved.
#[derive(Clone)]
pub(super) struct Space<'a> {
    statement: &'a Statement,
    dim: Option<u32>,
    pub(super) free: Vec<Symbol>,
    /// The other parameters, as functions of the free ones.
    solved: Vec<(Symbol, Expr)>,
    hypotheses: Condition,
    /// The condition that the assertion itself draws a line with, or an empty one.
    claimed: Condition,
}

impl<'a> Space<'a> {
    /// One space for each branch of the solution.
    pub(super) fn all(statement: &'a Statement, dim: Option<u32>) -> Vec<Self> {
        Self::unsolved(statement, dim)
            .map(Self::eliminate)
            .unwrap_or_default()
    }

    fn unsolved(statement: &'a Statement, dim: Option<u32>) -> Option<Self> {
        let names = statement.variables().ok()?.parameters;
        let scope = Scope::default().with("d", Expr::int(dim.unwrap_or(1).into()));
        let (scope, free) = statement.symbols(scope, &names).ok()?;
        let claimed = match &statement.assertion {
            Assertion::Admissible {
                when: Some((_, text)),
                ..
            } => scope.condition(text).ok(),
            Assertion::Holds { statement } => scope.condition(statement).ok().filter(|condition| {
                !matches!(
                    condition.conjuncts()[..],
                    [Condition::Compare(_, Relation::Equal, _), ..]
                )
            }),
            _ => None,
        };
        Some(Self {
            statement,
            dim,
            free,
            solved: Vec::new(),
            hypotheses: statement.hypotheses(&scope, &names).ok()?,
            claimed: claimed.unwrap_or(Condition::And(Vec::new())),
        })
    }

    fn eliminate(self) -> Vec<Self> {
        let solutions = self.hypotheses.conjuncts().into_iter().find_map(|part| {
            let Condition::Compare(a, Relation::Equal, b) = part else {
                return None;
            };
            let each = self
                .free
                .iter()
                .map(|symbol| (symbol.clone(), roots(&(a - b), symbol)));
            each.filter(|(_, roots)| !roots.is_empty())
                .min_by_key(|(_, roots)| (!roots[0].is_positive(), roots[0].size()))
        });
        let Some((symbol, values)) = solutions else {
            return vec![self];
        };
        let branch = |value: Expr| {
            let put = |expr: &Expr| expr.subs(&symbol, &value);
            let solved = self
                .solved
                .iter()
                .map(|(own, expr)| (own.clone(), put(expr)));
            Self {
                free: self
                    .free
                    .iter()
                    .filter(|own| **own != symbol)
                    .cloned()
                    .collect(),
                solved: solved.chain([(symbol.clone(), value.clone())]).collect(),
                hypotheses: self.hypotheses.map(&put),
                claimed: self.claimed.map(&put),
                ..self
            }
        };
        values
            .into_iter()
            .map(branch)
            .flat_map(Self::eliminate)
            .take(BRANCHES)
            .collect()
    }

    /// `expr` with the values of `point` put in, but for the parameter `except`.
    fn at(&self, expr: &Expr, point: &Point, except: Option<usize>) -> Expr {
        let pairs = self
            .free
            .iter()
            .zip(point)
            .enumerate()
            .filter(|(k, _)| Some(*k) != except);
        pairs.fold(expr.clone(), |expr, (_, (symbol, value))| {
            expr.subs(symbol, value)
        })
    }

    fn truth(&self, condition: &Condition, point: &Point) -> Option<bool> {
        condition.map(&|expr| self.at(expr, point, None)).truth()
    }

    /// The instance at a point, if it meets the hypotheses exactly.
    pub(super) fn instance(&self, point: &Point) -> Option<Instance> {
        let solved = self
            .solved
            .iter()
            .map(|(symbol, expr)| (symbol, self.at(expr, point, None)));
        let values = self.free.iter().zip(point.iter().cloned()).chain(solved);
        let real = |(symbol, value): (&Symbol, Expr)| {
            let sign = value
                .sign()
                .filter(|sign| sign.is_gt() || !symbol.is_positive());
            sign.map(|_| (symbol.name().to_string(), Exact(value)))
        };
        let instance = Instance {
            dim: self.dim,
            values: values.map(real).collect::<Option<_>>()?,
        };
        self.statement.applies(&instance)?.then_some(instance)
    }

    pub(super) fn point(&self, instance: &Instance) -> Point {
        self.free
            .iter()
            .map(|symbol| instance.values[symbol.name()].0.clone())
            .collect()
    }

    /// The two sides of each comparison, the lesser first.
    pub(super) fn boundaries(&self) -> Vec<(Expr, Expr)> {
        let mut sides = Vec::new();
        comparisons(&self.claimed, &mut sides);
        comparisons(&self.hypotheses, &mut sides);
        sides
    }

    /// The real values of the parameter `index` that put `point` on the boundary `edge` = 0.
    pub(super) fn crossings(&self, edge: &Expr, point: &Point, index: usize) -> Vec<Expr> {
        let symbol = &self.free[index];
        let mut values = roots(&self.at(edge, point, Some(index)), symbol);
        values.retain(|value| {
            value
                .sign()
                .is_some_and(|sign| sign.is_ge() || !symbol.is_positive())
        });
        values
    }

    /// The shortest way onto a boundary: a parameter and its value.
    fn crossing(&self, edge: &Expr, point: &Point) -> Option<(usize, Expr)> {
        let each = (0..self.free.len()).filter(|index| edge.has(&self.free[*index]));
        each.flat_map(|k| {
            self.crossings(edge, point, k)
                .into_iter()
                .map(move |value| (k, value))
        })
        .min_by_key(|(_, value)| (value.is_zero(), value.to_string().len()))
    }

    /// A point of small numbers, moved across the boundaries of the hypotheses that it breaks.
    fn random_point(&self, random: &mut Random) -> Point {
        let value = |symbol: &Symbol| {
            let (numerator, denominator) = *random.pick(&LADDER);
            let sign = if symbol.is_positive() {
                1
            } else {
                *random.pick(&[1, 1, 1, -1, -1, 0])
            };
            Expr::ratio(sign * numerator, denominator)
        };
        let mut point: Point = self.free.iter().map(value).collect();
        for part in self.hypotheses.conjuncts().into_iter().rev() {
            let Condition::Compare(a, relation, b) = part else {
                continue;
            };
            if *relation == Relation::Equal || self.truth(part, &point) != Some(false) {
                continue;
            }
            let Some((index, value)) = self.crossing(&(a - b), &point) else {
                continue;
            };
            let digits = *random.pick(&[0, 1, 1, 2, 3, 6]);
            let mut sides = [-1, 1]
                .into_iter()
                .map(|s| moved(&point, index, near(&value, s, digits)));
            point = sides
                .find(|side| self.truth(part, side) == Some(true))
                .unwrap_or(point.clone());
        }
        point
    }

    /// Points on and beside a boundary, and whether crossing it there changes what is claimed.
    fn straddle(
        &self,
        edge: &Expr,
        point: &Point,
        effort: &Effort,
    ) -> (Vec<(Instance, Position)>, bool) {
        let Some((index, value)) = self.crossing(edge, point) else {
            return (Vec::new(), false);
        };
        let sides = effort
            .nearness
            .iter()
            .flat_map(|digits| [(-1, *digits), (1, *digits)]);
        let sides =
            sides.map(|(side, digits)| (near(&value, side, digits), Position::BesideBoundary));
        let (mut found, mut kinds) = (Vec::new(), Vec::new());
        for (value, position) in [(value.clone(), Position::OnBoundary)]
            .into_iter()
            .chain(sides)
        {
            let point = moved(point, index, value);
            let instance = self.instance(&point);
            kinds.push(instance.as_ref().map(|_| self.truth(&self.claimed, &point)));
            found.extend(instance.map(|instance| (instance, position)));
        }
        let nearest = &kinds[kinds.len().saturating_sub(2)..];
        (found, nearest.iter().any(|kind| *kind != kinds[0]))
    }

    /// Distinct instances that meet the hypotheses. The same arguments give the same list.
    pub(super) fn sample(&self, effort: &Effort) -> Vec<(Instance, Position)> {
        let mut random = Random(self.dim.unwrap_or(0).into());
        let ones = vec![Expr::int(1); self.free.len()];
        let points = (0..ATTEMPTS * effort.inside.max(8)).map(|_| self.random_point(&mut random));
        let first = Some(ones).filter(|_| effort.inside > 1 || self.free.is_empty());
        let inside = first
            .into_iter()
            .chain(points)
            .filter_map(|point| self.instance(&point));
        let inside: Vec<Instance> = inside.take(effort.inside).collect();
        let mut all = Vec::new();
        let edges: BTreeSet<Expr> = self.boundaries().into_iter().map(|(a, b)| b - a).collect();
        for edge in edges
            .iter()
            .filter(|edge| !edge.is_constant() && !edge.is_positive())
        {
            let (mut wanted, mut idle) = (effort.crossings, Vec::new());
            for _ in 0..ATTEMPTS * effort.crossings {
                match self.straddle(edge, &self.random_point(&mut random), effort) {
                    (found, true) => (wanted, ()) = (wanted - 1, all.extend(found)),
                    (found, false) if idle.is_empty() => idle = found,
                    _ => {}
                }
                if wanted == 0 {
                    break;
                }
            }
            all.extend(idle.into_iter().filter(|_| wanted > 0));
        }
        let sizes = [
            Expr::ratio(1, 1_000_000_000),
            Expr::int(1_000_000_000),
            Expr::int(-1000),
        ];
        for index in 0..self.free.len() {
            // Where there are many dimensions, they take the sizes in turn.
            let turn = index + self.dim.unwrap_or(0) as usize;
            for size in sizes.iter().cycle().skip(turn % 3).take(effort.extremes) {
                let mut points = inside
                    .iter()
                    .rev()
                    .map(|own| moved(&self.point(own), index, size.clone()));
                all.extend(
                    points
                        .find_map(|point| self.instance(&point))
                        .map(|own| (own, Position::Inside)),
                );
            }
        }
        all.splice(
            0..0,
            inside
                .into_iter()
                .map(|instance| (instance, Position::Inside)),
        );
        let mut seen = BTreeSet::new();
        all.retain(|(instance, _)| seen.insert(instance.clone()));
        all
    }
}

fn comparisons(condition: &Condition, sides: &mut Vec<(Expr, Expr)>) {
    match condition {
        Condition::Compare(a, Relation::Greater | Relation::GreaterEq, b) => {
            sides.push((b.clone(), a.clone()));
        }
        Condition::Compare(a, Relation::Equal, b) if a.equals(b) => {}
        Condition::Compare(a, _, b) => sides.push((a.clone(), b.clone())),
        Condition::And(parts) | Condition::Or(parts) => {
            parts.iter().for_each(|part| comparisons(part, sides));
        }
    }
}

pub(super) fn moved(point: &Point, index: usize, value: Expr) -> Point {
    let mut point = point.clone();
    point[index] = value;
    point
}

/// A decimal just below (`side` = −1) or above (1) a constant, off by about 10^−`digits` of it.
pub(super) fn near(value: &Expr, side: i32, digits: i32) -> Expr {
    let ball = evaluate(value, 128 + 4 * digits.unsigned_abs()).re();
    let size = if ball.contains_zero() {
        0.0
    } else {
        ball.log2() * 2f64.log10() + 1e-6
    };
    let step = Rational::from(10).pow(size.floor().clamp(-1e4, 1e4) as i32 - digits);
    let steps = (ball.mid_rational().unwrap_or_default() / &step).round();
    Expr::from((steps + side) * step)
}

/// SplitMix64. It is written out because a library's stream may change with its version, and
/// with it every report.
struct Random(u64);

impl Random {
    fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut z = self.0;
        z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        &items[((z ^ (z >> 31)) % items.len() as u64) as usize]
    }
}
