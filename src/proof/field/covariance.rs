//! The rules that prove a function of the whole lag a covariance: the table, and those that close
//! the class under sums, products and linear maps.

use serde::{Deserialize, Serialize};

use super::composition::Term;
use super::{Intrinsic, Spectral, over, radial_part};
use crate::formula::quadratic::{Quadratic, linear_form};
use crate::formula::{Axis, Expr};
use crate::proof::checker::{Checked, Checker, at_least_zero, brief, ensure, need};
use crate::proof::validity::listed;
use crate::proof::{Dim, Monotone, Outer, Part, Theorem, Validity};

/// A proof that a goal C is a covariance.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "rule", rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Construction {
    /// C is a constant, at least 0.
    Constant,
    Sum {
        parts: Vec<Part<Construction>>,
    },
    Product {
        parts: Vec<Part<Construction>>,
    },
    /// C = φ(√square), with φ valid in as many dimensions as the form's rank.
    Radial {
        square: Expr,
        model: Part<Validity>,
    },
    /// C = base(form), where the base is a covariance in x1 and the form is linear.
    Along {
        form: Expr,
        base: Part<Construction>,
    },
    /// C is a power series with non-negative coefficients, taken of a covariance.
    Series {
        outer: Outer,
        inner: Part<Construction>,
    },
    /// C = outer(√γ), with `outer` bounded and completely monotone in r².
    OfVariogram {
        outer: Part<Monotone>,
        variogram: Part<Intrinsic>,
    },
    /// C = ψ^(−k/2)·outer(√(square/ψ)), where k is the form's rank and ψ a positive constant plus a
    /// variogram.
    Gneiting {
        outer: Part<Monotone>,
        square: Expr,
        scale: Part<Intrinsic>,
    },
    /// C = ψ^−k·φ(√square/ψ), with k and ψ as before, and the density of φ completely monotone in w.
    Dilation {
        model: Expr,
        square: Expr,
        scale: Part<Intrinsic>,
        proof: Monotone,
    },
    /// C = Σ weight·outer(√γ), where Σ weight·exp(−γ) is a covariance and every γ grows by the factor
    /// s when space grows by s^space and time by s^time.
    Mixture {
        outer: Part<Monotone>,
        terms: Vec<Term>,
        space: Expr,
        time: Expr,
        proof: Box<Construction>,
    },
    /// C is the second derivative of a variogram.
    Derivative {
        variogram: Part<Intrinsic>,
        variable: Axis,
    },
    /// C is the second difference of a variogram.
    Difference {
        variogram: Part<Intrinsic>,
        step: Vec<(Axis, Expr)>,
    },
    /// C belongs to the integral of a field over a window.
    Window {
        base: Part<Construction>,
        variable: Axis,
        width: Expr,
    },
    /// The Fourier transform of C in one variable is a covariance in the others.
    Spectral(Box<Spectral>),
}

/// What a proof has shown of a covariance.
pub(crate) struct Shown {
    /// The proof in a sentence.
    pub(crate) gist: String,
    /// Whether C is proved real.
    pub(crate) is_real: bool,
}

impl Shown {
    pub(super) fn new(gist: impl Into<String>, is_real: bool) -> Self {
        Self {
            gist: gist.into(),
            is_real,
        }
    }
}

/// The dimension of the space in which a quadratic form is a squared length.
pub(super) fn rank(square: &Expr, dim: Dim) -> Checked<Dim> {
    over(square, dim)?;
    let rank = Quadratic::new(square).and_then(|form| form.rank(dim.finite()));
    let rank = need(
        rank,
        "the form is not proved quadratic and positive semidefinite",
    )?;
    Ok(rank.map_or(Dim::All, Dim::Of))
}

impl Checker<'_> {
    /// Checks that a formula is a covariance, as a premise.
    pub(crate) fn covariance(
        &mut self,
        formula: &Expr,
        dim: Dim,
        proof: &Construction,
    ) -> Checked<Shown> {
        self.spend(500 * u64::from(formula.size()))?;
        over(formula, dim)?;
        self.premise(|checker| checker.construction(formula, dim, proof))
    }

    pub(super) fn construction(
        &mut self,
        goal: &Expr,
        dim: Dim,
        proof: &Construction,
    ) -> Checked<Shown> {
        match proof {
            Construction::Constant => {
                ensure(
                    at_least_zero(goal),
                    "the function is not a constant of at least 0",
                )?;
                Ok(Shown::new("It is a constant that is not negative.", true))
            }
            Construction::Sum { parts } => self.combined(goal, dim, parts, "sum", Expr::sum),
            Construction::Product { parts } => {
                self.cite(Theorem::Schur);
                self.combined(goal, dim, parts, "product", Expr::product)
            }
            Construction::Radial { square, model } => self.radial(goal, dim, square, model),
            Construction::Along { form, base } => self.along(goal, dim, form, base),
            Construction::Series { outer, inner } => self.power_series(goal, dim, outer, inner),
            Construction::OfVariogram { outer, variogram } => {
                self.monotone_of(goal, dim, outer, variogram)
            }
            Construction::Gneiting {
                outer,
                square,
                scale,
            } => self.gneiting(goal, dim, outer, square, scale),
            Construction::Dilation {
                model,
                square,
                scale,
                proof,
            } => self.dilation(goal, dim, model, square, scale, proof),
            Construction::Mixture {
                outer,
                terms,
                space,
                time,
                proof,
            } => self.scale_mixture(goal, dim, outer, terms, [space, time], proof),
            Construction::Derivative {
                variogram,
                variable,
            } => self.derivative(goal, dim, variogram, *variable),
            Construction::Difference { variogram, step } => {
                self.difference(goal, dim, variogram, step)
            }
            Construction::Window {
                base,
                variable,
                width,
            } => self.window(goal, dim, base, *variable, width),
            Construction::Spectral(proof) => self.spectral(goal, dim, proof),
        }
    }

    fn combined(
        &mut self,
        goal: &Expr,
        dim: Dim,
        parts: &[Part<Construction>],
        name: &str,
        combine: fn(Vec<Expr>) -> Expr,
    ) -> Checked<Shown> {
        self.matches_everywhere(
            goal,
            &combine(parts.iter().map(|part| part.formula.clone()).collect()),
            dim,
        )?;
        // A single part restates the goal.
        if let [part] = parts {
            over(&part.formula, dim)?;
            return self.construction(&part.formula, dim, &part.proof);
        }
        self.say(format!(
            "{} is a {name} of covariances: {}.",
            brief(goal),
            listed(parts)
        ));
        let mut shown = Vec::new();
        for part in parts {
            let own = self.covariance(&part.formula, dim, &part.proof)?;
            shown.extend((!part.formula.is_constant()).then_some(own));
        }
        Ok(match shown.len() {
            1 => shown.remove(0),
            _ => Shown::new(
                format!("It is a {name} of covariances, each proved valid."),
                shown.iter().all(|own| own.is_real),
            ),
        })
    }

    fn radial(
        &mut self,
        goal: &Expr,
        dim: Dim,
        square: &Expr,
        model: &Part<Validity>,
    ) -> Checked<Shown> {
        let (rank, profile) = (rank(square, dim)?, radial_part(&model.formula)?);
        self.matches_everywhere(goal, &model.formula.at_square(square), dim)?;
        if *square == Axis::Distance.expr().pow(2) {
            return Ok(Shown::new(self.model(&profile, rank, &model.proof)?, true));
        }
        let (phi, length) = (brief(&model.formula), brief(&square.sqrt()));
        self.say(format!("{} is {phi} at r = {length}, which is the length of a linear image of the lag in {rank}.", brief(goal)));
        let gist = self.premise(|checker| checker.model(&profile, rank, &model.proof))?;
        Ok(Shown::new(
            format!("It is {phi} at r = {length}, and that model is valid in {rank}. {gist}"),
            true,
        ))
    }

    fn along(
        &mut self,
        goal: &Expr,
        dim: Dim,
        form: &Expr,
        base: &Part<Construction>,
    ) -> Checked<Shown> {
        let x1 = Axis::Coordinate(1);
        over(form, dim)?;
        ensure(
            linear_form(form).is_some(),
            "the form is not real and linear",
        )?;
        ensure(
            base.formula.axes() == [x1],
            "the base is not a function of x1 alone",
        )?;
        let is_nonzero =
            |(_, weight): &(Axis, Expr)| weight.sign().is_some_and(|sign| sign.is_ne());
        ensure(
            linear_form(form).unwrap_or_default().iter().any(is_nonzero),
            "the form may be 0",
        )?;
        self.matches_everywhere(goal, &base.formula.subs(&x1.symbol(), form), dim)?;
        self.say(format!(
            "{} is the covariance {} on the line, at x1 = {}.",
            brief(goal),
            brief(&base.formula),
            brief(form)
        ));
        let shown = self.covariance(&base.formula, Dim::Of(1), &base.proof)?;
        Ok(Shown::new(
            format!("It is a function of {} alone. {}", brief(form), shown.gist),
            shown.is_real,
        ))
    }

    /// |u| ≤ u(0) everywhere, so the series converges to the principal value.
    fn power_series(
        &mut self,
        goal: &Expr,
        dim: Dim,
        outer: &Outer,
        inner: &Part<Construction>,
    ) -> Checked<Shown> {
        self.matches_everywhere(goal, &outer.of(&inner.formula), dim)?;
        let variance = need(
            over(&inner.formula, dim)?.at_origin_if_any(),
            "the value at 0 is not known",
        )?;
        ensure(
            outer.converges_at(&variance),
            "the series is not proved to converge with non-negative terms",
        )?;
        self.cite(Theorem::Schur);
        let function = outer.of(&crate::formula::Symbol::generated("u").expr());
        self.say(format!("The power series of {function} has no negative coefficient, and u = {} is a covariance.", brief(&inner.formula)));
        let shown = self.covariance(&inner.formula, dim, &inner.proof)?;
        Ok(Shown::new(
            "It is a power series in a covariance, with no negative coefficient.",
            shown.is_real,
        ))
    }
}
