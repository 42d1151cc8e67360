//! The rule that proves a covariance from its Fourier transform in one variable.
//!
//! If C = Σ g_k(v)·Φ_k, with Φ_k free of v, then C = ∫ exp(iωv) dF(ω) with dF = Σ Φ_k·dĝ_k. So C is
//! a covariance if the nugget, each atom and the density of F are covariances in the other
//! variables. On a band of frequencies the density is shown to be a combination of a few fixed
//! covariances, with weights that are not negative.

use serde::{Deserialize, Serialize};

use super::covariance::Shown;
use super::{Construction, over};
use crate::formula::{Axis, Expr, Interval, Symbol};
use crate::proof::checker::{Checked, Checker, brief, ensure, need};
use crate::proof::{Dim, Part, Rejection, Sign, Theorem};
use crate::spectrum::separable::{Marginal, Mode, Stretch, frequency_of};

/// The work of one factor's transform, for each of its nodes.
pub(crate) const TRANSFORM_WORK: u64 = 3_000;

/// A proof by the transform in one variable.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Spectral {
    pub(crate) variable: Axis,
    /// Each g_k with its Φ_k.
    pub(crate) terms: Vec<[Expr; 2]>,
    /// One proof for each of [`singular_coefficients`].
    pub(crate) singular: Vec<Construction>,
    /// The covariances that rays refer to.
    pub(crate) covariances: Vec<Part<Construction>>,
    /// The bands of each of [`Marginal::stretches`], in order.
    pub(crate) stretches: Vec<Vec<Band>>,
}

/// Frequencies on which Φ_k = Σ weights[k]·covariance, over the rays, for each ĝ_k that is not 0.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Band {
    /// Where it starts within its stretch. It ends where the next starts.
    pub(crate) from: Expr,
    pub(crate) rays: Vec<Ray>,
}

/// A covariance, and a proof that its coefficient Σ weights[k]·ĝ_k is not negative.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Ray {
    pub(crate) covariance: usize,
    pub(crate) weights: Vec<Expr>,
    pub(crate) sign: Sign,
}

/// Σ weights[k]·functions[k], term by term.
pub(crate) fn combination(weights: &[Expr], functions: &[Expr]) -> Expr {
    let pairs = weights.iter().zip(functions);
    Expr::sum(pairs.flat_map(|(weight, own)| own.terms().iter().map(move |term| term * weight)))
}

/// What multiplies the nugget and each atom of the transform, but for those that are plainly 0.
pub(crate) fn singular_coefficients(
    factors: &[Marginal],
    others: &[Expr],
) -> Option<Vec<(Mode, Expr)>> {
    let nuggets = factors.iter().map(|own| own.nugget.clone()).collect();
    let mut weights: Vec<(Mode, Vec<Expr>)> = vec![(Mode::Nugget, nuggets)];
    let atoms: std::collections::BTreeSet<&Expr> =
        factors.iter().flat_map(Marginal::atoms).collect();
    for omega in atoms {
        let each = factors.iter().map(|own| own.atom(omega));
        weights.push((Mode::Atom(omega.clone()), each.collect::<Option<_>>()?));
    }
    let all = weights
        .into_iter()
        .map(|(mode, weights)| (mode, combination(&weights, others)));
    Some(
        all.filter(|(_, coefficient)| !coefficient.vanishes())
            .collect(),
    )
}

/// The measure of a factor, with space of dimension `dim`.
pub(crate) fn marginal(g: &Expr, variable: Axis, dim: Dim) -> Checked<Marginal> {
    let space = match variable {
        Axis::Distance => need(dim.finite(), "a transform in r is about one dimension")?,
        _ => over(g, dim)?.dim,
    };
    Marginal::new(g, variable, space).map_err(Rejection::new)
}

fn are_tied(a: Axis, b: Axis) -> bool {
    use Axis::*;
    a == b
        || matches!(
            (a, b),
            (Distance, Coordinate(_)) | (Coordinate(_), Distance)
        )
}

/// "w1 = 2 + w, w > 0", or "0 < w1 < 2".
fn described(name: &str, stretch: &Stretch, on: &Interval) -> String {
    let omega = stretch.frequency(&Symbol::w().expr());
    let is_plain = omega == Symbol::w().expr();
    let range = match &on.to {
        Some(to) => format!("{} < w < {}", on.from, brief(to)),
        None => format!("w > {}", on.from),
    };
    match is_plain && name == "w" {
        true => range,
        false => format!("{name} = {}, {range}", brief(&omega)),
    }
}

impl Checker<'_> {
    pub(super) fn spectral(&mut self, goal: &Expr, dim: Dim, proof: &Spectral) -> Checked<Shown> {
        let (variable, mut factors, mut others) = (proof.variable, Vec::new(), Vec::new());
        let is_apart = |other: &Expr| !other.axes().iter().any(|axis| are_tied(*axis, variable));
        for [g, other] in &proof.terms {
            self.spend(TRANSFORM_WORK * u64::from(g.size()))?;
            over(other, dim)?;
            let factor = marginal(g, variable, dim)?;
            ensure(factor.is_continuous, "a factor is not proved continuous")?;
            factors.push(factor);
            others.push(other.clone());
        }
        let formulas = proof.covariances.iter().map(|part| &part.formula);
        ensure(
            formulas.chain(&others).all(is_apart),
            "a coefficient depends on the transformed variable",
        )?;
        self.matches_everywhere(
            goal,
            &Expr::sum(proof.terms.iter().map(|[g, other]| g * other)),
            dim,
        )?;
        self.cite(Theorem::Bochner);
        self.cite(Theorem::TransformPairs);
        let symbol = frequency_of(variable);
        let name = symbol.name();
        self.say(format!(
            "Take the Fourier transform of {} in {variable}, at the frequency {name}.",
            brief(goal)
        ));

        let mut is_real = factors.iter().all(|own| own.is_real);
        let singular = need(
            singular_coefficients(&factors, &others),
            "two atoms cannot be told apart",
        )?;
        ensure(
            singular.len() == proof.singular.len(),
            "there is not one proof for each atom and nugget",
        )?;
        for ((mode, coefficient), proof) in singular.iter().zip(&proof.singular) {
            self.say(match mode {
                Mode::Atom(omega) => format!(
                    "The atom at {name} = {omega} has the weight {}.",
                    brief(coefficient)
                ),
                _ => format!(
                    "The nugget in {variable} has the weight {}.",
                    brief(coefficient)
                ),
            });
            is_real &= self.covariance(coefficient, dim, proof)?.is_real;
        }
        for (index, part) in proof.covariances.iter().enumerate() {
            if !part.formula.is_constant() {
                self.say(format!(
                    "Ψ{} = {} is a covariance.",
                    index + 1,
                    brief(&part.formula)
                ));
            }
            is_real &= self.covariance(&part.formula, dim, &part.proof)?.is_real;
        }
        let stretches = need(
            Marginal::stretches(&factors),
            "two frequencies cannot be told apart",
        )?;
        ensure(
            stretches.len() == proof.stretches.len(),
            "some frequencies have no bands",
        )?;
        for (stretch, bands) in stretches.iter().zip(&proof.stretches) {
            self.stretch(&factors, stretch, bands, proof, dim)?;
        }
        let gist = match others.iter().all(Expr::is_constant) {
            true if singular.is_empty() => "The spectral density has a closed form, and is proved non-negative at every frequency.".into(),
            true => "The spectral measure has a closed form, and each of its parts is proved non-negative.".into(),
            false => format!("Its Fourier transform in {variable} is proved a covariance in the other variables at every frequency."),
        };
        Ok(Shown::new(gist, is_real))
    }

    fn stretch(
        &mut self,
        factors: &[Marginal],
        stretch: &Stretch,
        bands: &[Band],
        proof: &Spectral,
        dim: Dim,
    ) -> Checked {
        let densities: Option<Vec<Expr>> = factors.iter().map(|own| own.on(stretch)).collect();
        let densities = need(densities, "a factor's density has no closed form")?;
        let starts: Vec<Expr> = bands.iter().map(|band| band.from.clone()).collect();
        let cuts = need(
            starts.split_first().filter(|(first, _)| first.is_zero()),
            "the bands do not start at 0",
        )?
        .1;
        let intervals = stretch.interval.split(cuts);
        let is_proper = |on: &Interval| {
            on.to
                .as_ref()
                .is_none_or(|to| (to - &on.from).is_positive())
        };
        ensure(
            cuts.iter().all(|cut| cut.as_rational().is_some()) && intervals.iter().all(is_proper),
            "the bands do not start at increasing rationals",
        )?;
        let name = frequency_of(proof.variable);
        for (band, on) in bands.iter().zip(&intervals) {
            let covariances = self.rays_make_up(band, &densities, proof, dim)?;
            for (ray, covariance) in band.rays.iter().zip(covariances) {
                let weight = combination(&ray.weights, &densities);
                let place = described(name.name(), stretch, on);
                self.say(match covariance.is_constant() {
                    true => format!(
                        "For {place}, the density has the part {}.",
                        brief(&(&weight * covariance))
                    ),
                    false => format!(
                        "For {place}, Ψ{} has the weight {}.",
                        ray.covariance + 1,
                        brief(&weight)
                    ),
                });
                self.premise(|checker| checker.sign(&weight, &Symbol::w(), on, &ray.sign))?;
            }
        }
        Ok(())
    }

    /// Checks that the rays add up to the density, and gives their covariances.
    fn rays_make_up(
        &self,
        band: &Band,
        densities: &[Expr],
        proof: &Spectral,
        dim: Dim,
    ) -> Checked<Vec<Expr>> {
        let is_row = |ray: &Ray| {
            ray.weights.len() == densities.len()
                && ray
                    .weights
                    .iter()
                    .all(|own| own.is_constant() && own.is_real())
        };
        ensure(
            band.rays.iter().all(is_row),
            "a ray has not one real weight for each term",
        )?;
        let covariance = |ray: &Ray| Some(proof.covariances.get(ray.covariance)?.formula.clone());
        let covariances: Vec<Expr> = need(
            band.rays.iter().map(covariance).collect(),
            "a ray has no covariance",
        )?;
        for (k, [_, other]) in proof
            .terms
            .iter()
            .enumerate()
            .filter(|(k, _)| !densities[*k].is_zero())
        {
            let weights: Vec<Expr> = band.rays.iter().map(|ray| ray.weights[k].clone()).collect();
            let built = combination(&weights, &covariances);
            self.spend(20 * u64::from(built.size() + other.size()))?;
            ensure(
                other.is_same_function(&built, dim.finite()),
                "the rays do not add up to the density",
            )?;
        }
        Ok(covariances)
    }
}
