//! An isotropic model as analytic pieces between exact breakpoints, and a nugget.

use std::collections::BTreeSet;

use super::domain::{self, Flaw};
use super::local::{self, Limit, Place};
use super::value::Site;
use super::{Cell, Defined, Expr, Func, Interval, Node, Symbol, Test};

/// Past this many pieces, the remaining switches stay in the formula.
const MOST_PIECES: usize = 400;

/// The model on an open interval; `to` is `None` for infinity.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Piece {
    pub(crate) from: Expr,
    pub(crate) to: Option<Expr>,
    pub(crate) value: Expr,
}

/// A real function of the distance r ≥ 0.
#[derive(Clone, Debug)]
pub(crate) struct Profile {
    /// The formula as a whole, which alone knows the values at the breakpoints.
    pub(crate) expr: Expr,
    pub(crate) pieces: Vec<Piece>,
    /// The limit as r → 0, where one was found.
    pub(crate) origin: Option<Limit>,
    /// C(0) − C(0+); 0 where either is not a number.
    pub(crate) nugget: Expr,
    /// Whether every piece is proved to be defined and real throughout.
    pub(crate) defined: bool,
}

impl Piece {
    pub(crate) fn interval(&self) -> Interval {
        Interval {
            from: self.from.clone(),
            to: self.to.clone(),
        }
    }

    /// The places at the piece's two ends.
    pub(crate) fn ends(&self) -> [Place; 2] {
        self.interval().ends()
    }

    /// The finite limit at one of the ends.
    pub(crate) fn limit(&self, place: &Place) -> Option<Expr> {
        match local::limit(&self.value, &Symbol::r(), place)? {
            Limit::Finite(value) => Some(value),
            Limit::Infinite => None,
        }
    }

    /// Whether a piece that is defined throughout is analytic too. It has no pole, so it is enough
    /// that it has no switch and keeps to its branches.
    pub(crate) fn is_analytic(&self) -> bool {
        let (variable, on) = (&Symbol::r(), &self.interval());
        Cell { variable, on }.is_analytic_if_defined(&self.value)
    }

    /// One formula for consecutive pieces.
    pub(crate) fn join(pieces: &[Piece]) -> Expr {
        pieces
            .iter()
            .rfold(Expr::int(0), |later, piece| match &piece.to {
                Some(to) => Expr::branch(
                    Test::Less,
                    Symbol::r().expr() - to,
                    piece.value.clone(),
                    later,
                ),
                None => piece.value.clone(),
            })
    }

    /// Splits a function of r at every kink, jump and singular point that can be solved for.
    pub(crate) fn split(expr: &Expr) -> Vec<Piece> {
        let exponentials = expr.rewrite(&|part| match part.node() {
            Node::Pow(base, exponent) if base.is_constant() && !exponent.is_constant() => {
                base.is_positive().then(|| (exponent * base.log()).exp())
            }
            _ => None,
        });
        let mut pending = vec![(Interval::half_line(), exponentials, BTreeSet::new())];
        let mut pieces = Vec::new();
        while let Some((interval, value, mut seen)) = pending.pop() {
            let crowded = pieces.len() + pending.len() > MOST_PIECES;
            let Some(node) = next_critical(&value, &seen).filter(|_| !crowded) else {
                pieces.push(Piece {
                    from: interval.from,
                    to: interval.to,
                    value,
                });
                continue;
            };
            seen.insert(node.clone());
            let (variable, on, critical) = (&Symbol::r(), &interval, node.critical_function());
            let points = on.zeros(&critical, variable);
            // Between its zeros a test keeps its sign, if it is real and continuous.
            let cell = Cell { variable, on };
            let is_decided = points.is_some()
                && node.is_switch()
                && cell.is_analytic(&critical)
                && cell.is_real(&critical);
            for part in interval
                .split(points.as_deref().unwrap_or_default())
                .into_iter()
                .rev()
            {
                let branch = is_decided
                    .then(|| branch_at(&node, &part.sample()))
                    .flatten();
                let value =
                    branch.map_or_else(|| value.clone(), |branch| value.replace(&node, &branch));
                pending.push((part, value, seen.clone()));
            }
        }
        pieces
    }
}

/// The first node not yet seen that may fail to be analytic, innermost first. A switch comes
/// before what is in its branches, which matters only where they are taken.
fn next_critical(expr: &Expr, seen: &BTreeSet<Expr>) -> Option<Expr> {
    let own = || {
        Some(expr.clone()).filter(|own| !seen.contains(own) && !own.critical_function().is_one())
    };
    let inside = |parts: Vec<&Expr>| parts.into_iter().find_map(|part| next_critical(part, seen));
    match expr.node() {
        _ if expr.is_constant() => None,
        Node::If(_, tested, then, otherwise) => inside(vec![tested])
            .or_else(own)
            .or_else(|| inside(vec![then, otherwise])),
        _ => inside(expr.children()).or_else(own),
    }
}

/// The branch that a switch takes at `point`.
fn branch_at(node: &Expr, point: &Expr) -> Option<Expr> {
    let tested = node.critical_function();
    let sign = tested.subs(&Symbol::r(), point).sign()?;
    let args = node.children();
    Some(match node.node() {
        Node::If(test, _, then, otherwise) => {
            if test.passes(sign) { then } else { otherwise }.clone()
        }
        Node::Call(Func::Abs, _) => tested * if sign.is_lt() { -1 } else { 1 },
        Node::Call(Func::Pos, _) => tested * i64::from(sign.is_gt()),
        Node::Call(Func::Min, _) => args[usize::from(sign.is_gt())].clone(),
        _ => args[usize::from(sign.is_lt())].clone(),
    })
}

impl Profile {
    /// Splits the formula, and refuses one that is undefined, unbounded or not real at some r > 0.
    pub(crate) fn new(expr: &Expr) -> Result<Profile, Flaw> {
        let pieces = Piece::split(expr);
        let mut defined = true;
        for piece in &pieces {
            defined &= domain::inspect(piece)?;
        }
        let origin = local::limit(&pieces[0].value, &Symbol::r(), &Place::origin());
        let mut profile = Profile {
            expr: expr.clone(),
            pieces,
            origin,
            nugget: Expr::int(0),
            defined,
        };
        if let (Some(limit), Some(value)) = (profile.sill(), profile.value_at(&Expr::int(0))) {
            let nugget = value - limit;
            profile.nugget = if nugget.vanishes() {
                Expr::int(0)
            } else {
                nugget
            };
        }
        Ok(profile)
    }

    /// C(0+), where it is finite.
    pub(crate) fn sill(&self) -> Option<&Expr> {
        match &self.origin {
            Some(Limit::Finite(value)) => Some(value),
            _ => None,
        }
    }

    /// The formula, where there is a single piece.
    pub(crate) fn single(&self) -> Option<&Expr> {
        (self.pieces.len() == 1).then(|| &self.pieces[0].value)
    }

    /// The pieces as one formula, which leaves out the nugget.
    pub(crate) fn joined(&self) -> Expr {
        Piece::join(&self.pieces)
    }

    /// The exact value at a distance, as `docs/meaning.md` defines it.
    pub(crate) fn value_at(&self, distance: &Expr) -> Option<Expr> {
        if distance.is_zero() && !self.expr.has_cases() {
            let literal = self.expr.subs(&Symbol::r(), distance);
            return Some(literal)
                .filter(|own| !own.is_undefined())
                .or(self.sill().cloned());
        }
        let at = |symbol: &Symbol| match *symbol == Symbol::r() {
            true => distance.clone(),
            false => symbol.expr(),
        };
        let is_inside = |piece: &&Piece| piece.interval().contains(distance) == Some(true);
        let piece = self.pieces.iter().find(is_inside);
        Site::new(&at).value(piece.map_or(&self.expr, |piece| &piece.value))
    }

    /// Whether the model is proved to be defined between its breakpoints, with finite limits at them.
    pub(crate) fn is_locally_bounded(&self) -> bool {
        let has_limits = |pair: &[Piece]| {
            let point = &pair[1].from;
            pair[0].limit(&Place::Before(point.clone())).is_some()
                && pair[1].limit(&Place::After(point.clone())).is_some()
        };
        self.defined && self.sill().is_some() && self.pieces.windows(2).all(has_limits)
    }

    /// Whether the model is proved to be defined and continuous for r > 0, with a limit at 0.
    pub(crate) fn is_continuous(&self) -> bool {
        let joined = |pair: &[Piece]| {
            let point = &pair[1].from;
            let left = pair[0].limit(&Place::Before(point.clone()))?;
            let right = pair[1].limit(&Place::After(point.clone()))?;
            Some(left.equals(&right) && self.value_at(point)?.equals(&right))
        };
        let may_jump = |piece: &Piece| piece.value.has_cases() && !piece.is_analytic();
        self.defined
            && self.sill().is_some()
            && self.value_at(&Expr::int(0)).is_some()
            && !self.pieces.iter().any(may_jump)
            && self
                .pieces
                .windows(2)
                .all(|pair| joined(pair) == Some(true))
    }

    /// Whether the two are proved equal for almost all r.
    pub(crate) fn agree(a: &Expr, b: &Expr) -> bool {
        let is_zero = |piece: &Piece| piece.value.vanishes();
        Piece::split(&(a - b)).iter().all(is_zero)
            && [a, b].iter().all(|own| Defined::new(own, None).is_some())
    }
}
