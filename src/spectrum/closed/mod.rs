//! Densities in closed form. No transform pair is listed yet.

use crate::arith::Ball;
use crate::formula::{Expr, Profile, Program, Symbol};

pub(crate) struct ClosedForm {
    pub(crate) expr: Expr,
}

impl ClosedForm {
    pub(crate) fn at(&self, w: &Ball, prec: u32) -> Ball {
        Program::new(&self.expr, &[Symbol::w()]).real(&[w.with_prec(prec)])
    }
}

pub(crate) fn density(_profile: &Profile, _dim: u32) -> Option<ClosedForm> {
    None
}
