//! The rules that prove a model valid: the table, and those that close the class of covariances.
//!
//! A goal is a function on r > 0, continuous and with a limit at 0. It stands for its continuous
//! extension, so two goals that agree between their breakpoints are the same.

use serde::{Deserialize, Serialize};

use super::checker::{Checked, Checker, at_least_zero, brief, defined, ensure, need};
use super::opinion::Lemma;
use super::{Dim, Family, Grid, Lattice, Monotone, Rejection, Sign, Tail, Theorem};
use crate::formula::{Expr, Func, Interval, Profile, Symbol};
use crate::spectrum::closed;

/// A premise may be about a dimension up to this one.
const HIGHEST_DIMENSION: u32 = 1_200;

/// A function of r, and a proof about it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Part<P> {
    pub(crate) formula: Expr,
    pub(crate) proof: Box<P>,
}

/// A proof that a goal φ is a covariance.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "rule", rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Validity {
    /// φ is a constant, at least 0.
    Constant,
    Sum {
        parts: Vec<Part<Validity>>,
    },
    Product {
        parts: Vec<Part<Validity>>,
    },
    /// φ is a power series with non-negative coefficients, taken of a covariance.
    Series {
        outer: Outer,
        inner: Part<Validity>,
    },
    /// φ is valid in a higher dimension.
    Dimension {
        dim: u32,
        proof: Box<Validity>,
    },
    /// φ(r) = base(r/scale).
    Scale {
        base: Part<Validity>,
        scale: Expr,
    },
    /// φ is completely monotone in r².
    Schoenberg {
        proof: Monotone,
    },
    /// φ = outer(√γ), where `outer` is completely monotone in r² and level − γ is a covariance.
    Variogram {
        outer: Part<Monotone>,
        variogram: Expr,
        level: Expr,
        proof: Box<Validity>,
    },
    /// φ(r) = φ(0)·family(r/scale).
    Family {
        family: Family,
        scale: Expr,
    },
    /// φ is a mixture of ball intersections; one sign for each piece.
    Polya {
        signs: Vec<Sign>,
    },
    /// −φ′/r is valid two dimensions higher.
    Montee {
        base: Part<Validity>,
    },
    /// φ = ψ + rψ′/d, with ψ valid two dimensions higher.
    TurningBands {
        base: Part<Validity>,
    },
    /// φ = weight·ψ(ratio·r) − ψ(r), with ψ valid two dimensions higher.
    Rescalings {
        base: Part<Validity>,
        weight: Expr,
        ratio: Expr,
    },
    /// The density has a closed form, which is never negative.
    Density {
        sign: Sign,
    },
    /// The density is positive by quadrature on a grid, and at both ends by its expansions.
    Quadrature {
        grid: Grid,
    },
    /// The density is positive by quadrature at equispaced nodes from 0, and has a proved tail.
    Lattice {
        nodes: Lattice,
        tail: Tail,
    },
}

/// A function whose Taylor coefficients at 0 are all at least 0.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Outer {
    Power(u32),
    Sinh,
    Cosh,
    Tan,
    Asin,
    /// 1 − (1 − u)^α, with 0 < α ≤ 1.
    Root(Expr),
    /// −log(1 − u).
    Log,
    Exp,
    /// (1 − u)^−α, with α ≥ 0.
    Pole(Expr),
}

impl Outer {
    pub(crate) fn of(&self, u: &Expr) -> Expr {
        let call = |func: Func| func.of([u.clone()]);
        match self {
            Outer::Power(n) => u.pow(i64::from(*n)),
            Outer::Sinh => call(Func::Sinh),
            Outer::Cosh => call(Func::Cosh),
            Outer::Tan => call(Func::Tan),
            Outer::Asin => call(Func::Asin),
            Outer::Root(alpha) => -(-u + 1).pow(alpha) + 1,
            Outer::Log => -(-u + 1).log(),
            Outer::Exp => u.exp(),
            Outer::Pole(alpha) => (-u + 1).pow(-alpha),
        }
    }

    /// Whether the series has no negative coefficient and converges at u ≥ 0.
    pub(super) fn converges_at(&self, u: &Expr) -> bool {
        let below = |limit: Expr| (limit - u).sign().is_some_and(|sign| sign.is_gt());
        let (inside, closed) = (below(Expr::int(1)), at_least_zero(&(-u + 1)));
        match self {
            Outer::Power(_) | Outer::Sinh | Outer::Cosh | Outer::Exp => true,
            Outer::Tan => below(Expr::pi() / 2),
            Outer::Asin => closed,
            Outer::Root(alpha) => closed && at_least_zero(alpha) && at_least_zero(&(-alpha + 1)),
            Outer::Log => inside,
            Outer::Pole(alpha) => inside && at_least_zero(alpha),
        }
    }
}

/// The pieces of a formula in a certificate, which must be a function of r alone.
pub(super) fn profile_of(formula: &Expr) -> Checked<Profile> {
    ensure(
        formula
            .symbols()
            .iter()
            .all(|symbol| *symbol == Symbol::r()),
        "a formula has a name other than r",
    )?;
    Profile::new(&*defined(formula, None)?).map_err(Rejection::new)
}

/// Checks that a rule has built the goal.
impl Checker<'_> {
    /// A model cut into its pieces.
    pub(super) fn profile(&mut self, model: &Expr) -> Checked<Profile> {
        let profile = Profile::new(model).map_err(Rejection::new)?;
        self.rely_on(Lemma::Same {
            sides: [model.clone(), profile.joined()],
            everywhere: false,
        });
        Ok(profile)
    }

    /// Whether two functions of r are proved to agree, but perhaps at single distances.
    pub(super) fn agree(&mut self, a: &Expr, b: &Expr) -> bool {
        self.rely_on(Lemma::Same {
            sides: [a.clone(), b.clone()],
            everywhere: false,
        });
        Profile::agree(a, b)
    }

    pub(super) fn matches(&mut self, goal: &Profile, built: &Expr) -> Checked {
        ensure(
            self.agree(&goal.expr, built),
            "the parts do not make up the function",
        )
    }
}

pub(super) fn positive_scale(scale: &Expr) -> Checked {
    ensure(
        scale.is_constant() && scale.is_positive(),
        "the scale is not a positive constant",
    )
}

pub(super) fn finite(dim: Dim) -> Checked<u32> {
    need(dim.finite(), "this rule is about one dimension")
}

impl Checker<'_> {
    /// A whole model: a nugget that is not negative, plus a valid continuous part.
    pub(super) fn model(
        &mut self,
        profile: &Profile,
        dim: Dim,
        proof: &Validity,
    ) -> Checked<String> {
        ensure(
            at_least_zero(&profile.nugget),
            "the nugget is not proved to be at least 0",
        )?;
        if profile.nugget.is_zero() {
            return self.goal(profile, dim, proof);
        }
        self.say(format!(
            "The model is a nugget of {}, which is valid, plus a continuous part.",
            brief(&profile.nugget)
        ));
        Ok(format!(
            "The nugget is positive, and the continuous part is valid. {}",
            self.goal(profile, dim, proof)?
        ))
    }

    /// Checks that a formula is valid, as a premise, and gives its value at 0+.
    pub(crate) fn valid(&mut self, formula: &Expr, dim: Dim, proof: &Validity) -> Checked<Expr> {
        ensure(
            dim.finite().is_none_or(|dim| dim <= HIGHEST_DIMENSION),
            "the dimension is too high",
        )?;
        self.spend(2_000 * u64::from(formula.size()))?;
        let goal = profile_of(formula)?;
        self.premise(|checker| checker.goal(&goal, dim, proof))?;
        need(goal.sill().cloned(), "the function has no limit at 0")
    }

    /// Checks a proof, and gives its gist in a sentence.
    fn goal(&mut self, goal: &Profile, dim: Dim, proof: &Validity) -> Checked<String> {
        ensure(
            goal.is_continuous(),
            "the function is not proved continuous",
        )?;
        match proof {
            Validity::Constant => self.constant(goal),
            Validity::Sum { parts } => self.sum(goal, dim, parts),
            Validity::Product { parts } => self.product(goal, dim, parts),
            Validity::Series { outer, inner } => self.series(goal, dim, outer, inner),
            Validity::Dimension { dim: higher, proof } => {
                self.dimension(goal, finite(dim)?, *higher, proof)
            }
            Validity::Scale { base, scale } => self.scale(goal, dim, base, scale),
            Validity::Schoenberg { proof } => self.schoenberg(goal, proof),
            Validity::Variogram {
                outer,
                variogram,
                level,
                proof,
            } => self.of_variogram(goal, dim, outer, [variogram, level], proof),
            Validity::Family { family, scale } => self.family(goal, finite(dim)?, family, scale),
            Validity::Polya { signs } => self.polya(goal, finite(dim)?, signs),
            Validity::Montee { base } => self.montee(goal, finite(dim)?, base),
            Validity::TurningBands { base } => self.turning_bands(goal, finite(dim)?, base),
            Validity::Rescalings {
                base,
                weight,
                ratio,
            } => self.rescalings(goal, finite(dim)?, base, weight, ratio),
            Validity::Density { sign } => self.density(goal, finite(dim)?, sign),
            Validity::Quadrature { grid } => self.quadrature(goal, finite(dim)?, grid),
            Validity::Lattice { nodes, tail } => self.lattice(goal, finite(dim)?, nodes, tail),
        }
    }

    fn constant(&mut self, goal: &Profile) -> Checked<String> {
        let level = need(goal.sill(), "the function has no limit at 0")?;
        ensure(
            self.agree(&goal.expr, level),
            "the function is not constant",
        )?;
        ensure(at_least_zero(level), "the constant is negative")?;
        self.say(format!("The constant {} is at least 0.", brief(level)));
        Ok("It is a constant that is not negative.".into())
    }

    fn parts(&mut self, dim: Dim, parts: &[Part<Validity>]) -> Checked {
        for part in parts {
            // A constant needs no line of its own.
            let lines = self.steps.len();
            self.valid(&part.formula, dim, &part.proof)?;
            self.steps.truncate(if part.formula.is_constant() {
                lines
            } else {
                usize::MAX
            });
        }
        Ok(())
    }

    fn sum(&mut self, goal: &Profile, dim: Dim, parts: &[Part<Validity>]) -> Checked<String> {
        self.matches(
            goal,
            &Expr::sum(parts.iter().map(|part| part.formula.clone())),
        )?;
        self.say(format!(
            "{} is a sum of covariances in {dim}: {}.",
            brief(&goal.joined()),
            listed(parts)
        ));
        self.parts(dim, parts)?;
        Ok(format!(
            "It is a sum of {} covariances, each proved valid.",
            parts.len()
        ))
    }

    fn product(&mut self, goal: &Profile, dim: Dim, parts: &[Part<Validity>]) -> Checked<String> {
        self.matches(
            goal,
            &Expr::product(parts.iter().map(|part| part.formula.clone())),
        )?;
        self.cite(Theorem::Schur);
        self.say(format!(
            "{} is a product of covariances in {dim}: {}.",
            brief(&goal.joined()),
            listed(parts)
        ));
        self.parts(dim, parts)?;
        Ok("It is a product of covariances, each proved valid.".into())
    }

    fn series(
        &mut self,
        goal: &Profile,
        dim: Dim,
        outer: &Outer,
        inner: &Part<Validity>,
    ) -> Checked<String> {
        self.matches(goal, &outer.of(&inner.formula))?;
        self.cite(Theorem::Schur);
        let function = outer.of(&Symbol::generated("u").expr());
        self.say(format!(
            "The power series of {function} has no negative coefficient, and u = {} is valid.",
            brief(&inner.formula)
        ));
        let sill = self.valid(&inner.formula, dim, &inner.proof)?;
        ensure(
            outer.converges_at(&sill),
            "the series is not proved to converge with non-negative terms",
        )?;
        Ok("It is a power series in a covariance, with no negative coefficient.".into())
    }

    fn dimension(
        &mut self,
        goal: &Profile,
        dim: u32,
        higher: u32,
        proof: &Validity,
    ) -> Checked<String> {
        ensure(
            (dim..=HIGHEST_DIMENSION).contains(&higher),
            "the other dimension is not a higher one",
        )?;
        self.say(format!("What is valid in R^{higher} is valid in R^{dim}."));
        let gist = self.premise(|checker| checker.goal(goal, Dim::Of(higher), proof))?;
        Ok(format!("It is valid even in R^{higher}. {gist}"))
    }

    fn scale(
        &mut self,
        goal: &Profile,
        dim: Dim,
        base: &Part<Validity>,
        scale: &Expr,
    ) -> Checked<String> {
        positive_scale(scale)?;
        let r = Symbol::r();
        self.matches(goal, &base.formula.subs(&r, &(r.expr() / scale)))?;
        let model = brief(&base.formula);
        self.say(format!(
            "{} is {model} at scale {scale}.",
            brief(&goal.joined())
        ));
        self.valid(&base.formula, dim, &base.proof)?;
        Ok(format!(
            "It is a rescaling of {model}, which is proved valid."
        ))
    }

    fn density(&mut self, goal: &Profile, dim: u32, sign: &Sign) -> Checked<String> {
        let density = need(closed::density(goal, dim), "the density has no closed form")?.expr;
        self.cite(Theorem::Bochner);
        self.cite(Theorem::TransformPairs);
        self.say(format!(
            "In R^{dim} the spectral density is f(w) = {}.",
            brief(&density)
        ));
        self.premise(|checker| checker.sign(&density, &Symbol::w(), &Interval::half_line(), sign))?;
        Ok("The spectral density has a closed form, and is proved non-negative at every frequency.".into())
    }
}

pub(super) fn listed<P>(parts: &[Part<P>]) -> String {
    parts
        .iter()
        .map(|part| brief(&part.formula))
        .collect::<Vec<_>>()
        .join(", and ")
}
