//! Finds where algebra has cancelled an operation that is not defined at every lag.
//!
//! What is left then has a literal value where the formula has none. That is harmless on a null set,
//! if the value is the limit there. Anywhere else, what is left is another function.

use super::func::SIGNATURES;
use super::gate::Gate;
use super::lower::Lowering;
use super::singular::Need;
use super::syntax::{Ast, Syntax, parse};
use super::{Expr, Func, Node, Symbol};
use crate::Error;

/// Lags at which a function may have no literal value.
#[derive(PartialEq)]
enum Gap {
    /// Exactly those where this is 0.
    Zeros(Expr),
    /// Wherever this operation has none.
    Of(Expr),
}

impl Gap {
    fn is_same(&self, other: &Gap) -> bool {
        match (self, other) {
            // A sum is rescaled when it becomes the base of a power.
            (Gap::Zeros(a), Gap::Zeros(b)) if a != b => (a.recip() / b.recip()).is_constant(),
            _ => self == other,
        }
    }
}

/// The factors of a function that may be 0 at some lag.
fn vanishing_factors(f: &Expr) -> impl Iterator<Item = Expr> {
    let bases = f.factors().iter().map(|own| own.as_power().0);
    bases.filter(|own| !own.is_constant() && !own.is_positive_at_every_lag())
}

impl Need {
    pub(super) fn may_fail_somewhere(&self) -> bool {
        match self {
            Need::NonZero(f) => vanishing_factors(f).next().is_some(),
            Need::Real(f) => !f.is_constant() && !f.is_real(),
        }
    }
}

impl Expr {
    fn gaps(&self) -> Vec<Gap> {
        let needs = Need::of_node(self, &Expr::clone);
        let may_fail = needs.iter().any(Need::may_fail_somewhere);
        let mut gaps: Vec<Gap> = self.children().into_iter().flat_map(Expr::gaps).collect();
        let is_exact = match self.node() {
            // A gap in a branch counts only where that is taken.
            Node::If(..) if may_fail || !gaps.is_empty() => return vec![Gap::Of(self.clone())],
            Node::Pow(_, exponent) => exponent.is_constant(),
            Node::Call(func, _) => matches!(func, Func::Log | Func::BesselK | Func::BesselY),
            _ => false,
        };
        if is_exact {
            let zeros = needs
                .iter()
                .flat_map(|own| vanishing_factors(own.subject()));
            gaps.extend(zeros.map(Gap::Zeros));
        } else if may_fail {
            gaps.push(Gap::Of(self.clone()));
        }
        gaps
    }

    /// Whether this may have another value at a lag once there are more coordinates, because more
    /// lags then take the same branches as a singular one.
    pub(crate) fn may_change_with_dimension(&self) -> bool {
        let tests_a_coordinate = |part: &Expr| match part.node() {
            Node::If(_, tested, ..) => tested.highest_coordinate() > 0,
            _ => part.may_be_indeterminate() && part.highest_coordinate() > 0,
        };
        self.has(&Symbol::r()) && self.any(&tests_a_coordinate) && !self.gaps().is_empty()
    }

    /// Whether each lag gives this a literal value that is its limit on the same branches.
    pub(crate) fn is_tame(&self) -> bool {
        self.gaps().is_empty() && !self.may_jump_without_a_test()
    }

    /// Whether the literal value may differ from the limit: as 0^0, or on a branch cut that a
    /// complex operand comes to from below.
    pub(super) fn may_jump_without_a_test(&self) -> bool {
        self.any(&|part| {
            let may_meet_cut = |x: &Expr| {
                !(x.is_real() || (part.is_cut_on_the_left() && x.has_positive_real_part()))
            };
            part.may_be_indeterminate() || part.branching_operand().is_some_and(may_meet_cut)
        })
    }
}

impl Lowering<'_> {
    /// The gate for a whole formula, which refuses a cancellation that may not be harmless.
    pub(super) fn admits(&self, ast: &Ast, dim: Option<u32>) -> Result<bool, Error> {
        let model = self.expr(ast)?;
        let is_defined = self.is_defined(ast, &Gate::new(dim))?;
        let doubt = match is_defined {
            true if !model.may_jump_without_a_test() => return Ok(true),
            true => {
                "this cancels a singular part, beside a power or a branch cut that may jump there; give the value at that lag with `if`"
            }
            false => {
                "this cancels a part, and the formula is not proved to be defined; leave that part out"
            }
        };
        match self.cancellation(ast) {
            Some(place) => Err(self.error(doubt, place)),
            None => Ok(is_defined),
        }
    }

    /// The gaps of an operation on its simplified operands.
    fn gaps_before(&self, ast: &Ast) -> Option<Vec<Gap>> {
        let power = |base, exponent| Expr::raw(Node::Pow(base, exponent));
        let each = |parts: Vec<&Ast>| parts.into_iter().map(|part| self.expr(part).ok()).collect();
        let parts: Option<Vec<Expr>> = match &ast.syntax {
            Syntax::Product(factors) => (factors.iter())
                .map(|(divides, own)| {
                    let exponent = Expr::int(if *divides { -1 } else { 1 });
                    Some(power(self.expr(own).ok()?, exponent))
                })
                .collect(),
            Syntax::Power(base, exponent) => Some(vec![power(
                self.expr(base).ok()?,
                self.expr(exponent).ok()?,
            )]),
            // Only equal branches lose their test.
            Syntax::Call(name, args) if name == "if" => {
                let is_lost = self.expr(&args[1]).ok()? == self.expr(&args[2]).ok()?;
                let test = self.condition(&args[0]).ok()?.select(1.into(), 0.into());
                is_lost.then(|| vec![test])
            }
            Syntax::Call(name, args) => match SIGNATURES.iter().find(|own| own.1 == name) {
                Some((func, ..)) => Some(vec![Expr::raw(Node::Call(*func, self.all(args).ok()?))]),
                None => each(ast.parts()),
            },
            _ => each(ast.parts()),
        };
        Some(parts?.iter().flat_map(Expr::gaps).collect())
    }

    /// The innermost operation whose simplified form has lost a gap.
    fn cancellation<'a>(&self, ast: &'a Ast) -> Option<&'a Ast> {
        let in_definition = || {
            let (text, scope) = self.named_model(ast).ok()??;
            let (definition, scope) = (parse(text).ok()?, &scope);
            Lowering { text, scope }
                .cancellation(&definition)
                .map(|_| ast)
        };
        let here = || {
            let kept = self.expr(ast).ok()?.gaps();
            let is_kept = |gap: &Gap| kept.iter().any(|own| own.is_same(gap));
            (!self.gaps_before(ast)?.iter().all(is_kept)).then_some(ast)
        };
        let mut parts = ast.parts().into_iter();
        (parts.find_map(|part| self.cancellation(part)))
            .or_else(in_definition)
            .or_else(here)
    }
}
