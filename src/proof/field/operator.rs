//! The rules for derivatives, differences and windows. Each multiplies a spectral measure by a
//! function that is never negative.

use super::covariance::Shown;
use super::{Construction, Intrinsic, over};
use crate::formula::local::{self, Limit, Place};
use crate::formula::{Axis, Expr, Piece, Symbol};
use crate::proof::checker::{Checked, Checker, brief, ensure, need};
use crate::proof::{Dim, Part, Theorem};

fn is_variable(axis: Axis, dim: Dim) -> Checked {
    over(&axis.expr(), dim)?;
    ensure(
        axis != Axis::Distance,
        "an operator acts along t or a coordinate",
    )
}

impl Checker<'_> {
    /// If (γ − γ(0))/v² is bounded along the axis, the spectral measure has a second moment in that
    /// frequency. Then γ is twice continuously differentiable in v, so a one-sided derivative at
    /// v = 0 is the derivative.
    pub(super) fn derivative(
        &mut self,
        goal: &Expr,
        dim: Dim,
        variogram: &Part<Intrinsic>,
        variable: Axis,
    ) -> Checked<Shown> {
        let (gamma, r) = (&variogram.formula, Symbol::r());
        is_variable(variable, dim)?;
        ensure(
            gamma.switches_only_at_zero(variable),
            "the variogram has a breakpoint in the variable",
        )?;
        self.matches_everywhere(goal, &gamma.diff_along(variable).diff_along(variable), dim)?;
        let start = need(
            over(gamma, dim)?.at_origin_if_any(),
            "the value at 0 is not known",
        )?;
        let on_axis = need(
            over(gamma, dim)?.margin(variable),
            "the variogram's values along the axis are not known",
        )?;
        let growth = (on_axis - start) / r.expr().pow(2);
        let limit = local::limit(&Piece::split(&growth)[0].value, &r, &Place::origin());
        ensure(
            matches!(limit, Some(Limit::Finite(_))),
            "the variogram is not twice differentiable at 0",
        )?;
        self.cite(Theorem::LevyKhintchine);
        self.say(format!(
            "{} is the second derivative in {variable} of the variogram {}, which is of order {variable}² at 0.",
            brief(goal), brief(gamma)
        ));
        self.variogram(gamma, dim, &variogram.proof)?;
        Ok(Shown::new(
            format!(
                "It is the covariance of the derivative in {variable} of a field with a valid variogram."
            ),
            true,
        ))
    }

    pub(super) fn difference(
        &mut self,
        goal: &Expr,
        dim: Dim,
        variogram: &Part<Intrinsic>,
        step: &[(Axis, Expr)],
    ) -> Checked<Shown> {
        for (k, (axis, size)) in step.iter().enumerate() {
            is_variable(*axis, dim)?;
            let is_new = step[..k].iter().all(|(earlier, _)| earlier != axis);
            ensure(
                is_new && size.is_constant() && size.is_real(),
                "a step is one real constant for each variable",
            )?;
        }
        self.matches_everywhere(goal, &variogram.formula.second_difference(step), dim)?;
        self.cite(Theorem::LevyKhintchine);
        let sizes: Vec<_> = step
            .iter()
            .map(|(axis, size)| format!("{} in {axis}", brief(size)))
            .collect();
        self.say(format!(
            "{} is γ(h + s) + γ(h - s) - 2γ(h) for the variogram γ = {} and the step s of {}.",
            brief(goal),
            brief(&variogram.formula),
            sizes.join(", ")
        ));
        self.variogram(&variogram.formula, dim, &variogram.proof)?;
        Ok(Shown::new(
            "It is the covariance of the increments of a field with a valid variogram.",
            true,
        ))
    }

    pub(super) fn window(
        &mut self,
        goal: &Expr,
        dim: Dim,
        base: &Part<Construction>,
        variable: Axis,
        width: &Expr,
    ) -> Checked<Shown> {
        is_variable(variable, dim)?;
        ensure(
            width.is_constant() && width.is_positive(),
            "the width is not a positive constant",
        )?;
        self.matches_everywhere(
            goal,
            &need(
                base.formula.window(variable, width),
                "the window has no closed form",
            )?,
            dim,
        )?;
        self.say(format!(
            "{} is the covariance of the integral, over a length {} in {variable}, of a field with the covariance {}.",
            brief(goal), brief(width), brief(&base.formula)
        ));
        let shown = self.covariance(&base.formula, dim, &base.proof)?;
        Ok(Shown::new(
            format!(
                "It is the covariance of a valid field integrated over a window in {variable}."
            ),
            shown.is_real,
        ))
    }
}
