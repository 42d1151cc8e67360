//! Mistakes with no constant to fit: one thing was taken for another.

use super::{Case, Cause, CauseKind};
use crate::Convention;
use crate::arith::Ball;
use crate::formula::{Axis, Expr, Field, Role};
use crate::oracle::reference::{Effort, LagFunction, PREC, Quantity, Reference};
use crate::proof::brief;

const CONVENTIONS: [Convention; 4] = [
    Convention::Density,
    Convention::Angular,
    Convention::Unitary,
    Convention::Ordinary,
];
const MOST_TERMS: usize = 16;
/// In a larger formula no term is tried.
const MOST_NODES: u32 = 200;

pub(super) const RADIAL: &str =
    "the density of the modulus |w|, which is f integrated over the sphere of radius w";

pub(super) fn described(convention: Convention) -> String {
    let definition = match convention {
        Convention::Density => "(2π)^(-d) ∫ C(x) exp(-i w·x) dx",
        Convention::Angular => "∫ C(x) exp(-i w·x) dx",
        Convention::Unitary => "(2π)^(-d/2) ∫ C(x) exp(-i w·x) dx",
        Convention::Ordinary => "∫ C(x) exp(-2πi w·x) dx with w in cycles per unit length",
    };
    format!(
        "the convention `{}`, which is {definition}",
        convention.name()
    )
}

impl Case<'_> {
    pub(super) fn swaps(&self) -> Vec<Cause> {
        let own = self.reference;
        if own.quantity != Quantity::Density {
            return Vec::from_iter(self.other_role().or_else(|| self.other_power()));
        }
        let conventions = self.other_conventions().map(|other| (own.field.dim, other));
        let dims = self.other_dims().map(|dim| (dim, own.convention));
        let densities = conventions.chain(dims);
        let causes = densities.filter_map(|(dim, convention)| self.density(dim, convention));
        causes.chain(self.radial_density()).collect()
    }

    pub(super) fn double_swaps(&self) -> Vec<Cause> {
        let pairs = |dim| self.other_conventions().map(move |other| (dim, other));
        let is_density = self.reference.quantity == Quantity::Density;
        let densities = self.other_dims().filter(|_| is_density).flat_map(pairs);
        (densities.filter_map(|(dim, convention)| self.density(dim, convention))).collect()
    }

    pub(super) fn other_conventions(&self) -> impl Iterator<Item = Convention> {
        (CONVENTIONS.into_iter()).filter(|other| *other != self.reference.convention)
    }

    fn other_dims(&self) -> impl Iterator<Item = u32> {
        let own = self.reference.field.dim;
        let mut dims = vec![1, 2, 3, own - 1, own + 1, own + 2];
        dims.sort_unstable();
        dims.dedup();
        dims.into_iter().filter(move |dim| ![0, own].contains(dim))
    }

    /// Whether the values are this quantity of the same formula.
    fn is_instead(&self, dim: u32, quantity: Quantity, convention: Convention) -> bool {
        Reference::new(&self.reference.formula, dim, quantity, convention).is_ok_and(|other| {
            other.axes == self.reference.axes
                && self.is_explained(0, &|points, effort| other.enclose(points, effort))
        })
    }

    fn density(&self, dim: u32, convention: Convention) -> Option<Cause> {
        if !self.is_instead(dim, Quantity::Density, convention) {
            return None;
        }
        let (own, named) = (self.reference.field.dim, described(convention));
        let other = (convention != self.reference.convention).then_some(convention);
        let cause = if dim == own {
            CauseKind::Convention.because(None, format!("The values are the density in {named}."))
        } else {
            let further = other.map_or_else(String::new, |_| format!(", and in {named}"));
            let explanation =
                format!("The values are the density in R^{dim}, not R^{own}{further}.");
            CauseKind::Dimension.because(Some(dim.into()), explanation)
        };
        Some(Cause {
            convention: other,
            ..cause
        })
    }

    /// For a table that does not say what it holds.
    pub(super) fn density_for_lags(&self) -> Vec<Cause> {
        let own = self.reference;
        let is_density = |convention: &Convention| {
            own.quantity != Quantity::Density
                && self.is_instead(own.field.dim, Quantity::Density, *convention)
        };
        let cause = |convention: Convention| {
            let explanation = format!(
                "The values are not the {} but the density, in the convention `{}`.",
                own.quantity,
                convention.name()
            );
            CauseKind::Quantity.because(None, explanation)
        };
        Vec::from_iter(CONVENTIONS.into_iter().find(is_density).map(cause))
    }

    /// On the line it is a factor of 2, and is named as such.
    pub(super) fn has_radial_density(&self) -> bool {
        self.reference.field.dim > 1 && self.reference.axes == [Axis::Distance]
    }

    pub(super) fn radial(&self, points: &[Vec<f64>], effort: Effort) -> Vec<Ball> {
        let dim = i64::from(self.reference.field.dim);
        let half = Ball::ratio(dim, 2, PREC);
        let sphere = Ball::pi(PREC).pow(&half) * half.recip_gamma() * 2;
        let shell = |at: &Vec<f64>| Ball::from_f64(at[0].abs(), PREC).powi(dim - 1) * &sphere;
        let effort = Effort {
            width: f64::MIN_POSITIVE,
            ..effort
        };
        let values = self
            .reference
            .enclose(points, effort)
            .into_iter()
            .zip(points);
        values.map(|(value, at)| value * shell(at)).collect()
    }

    fn radial_density(&self) -> Option<Cause> {
        let curve = |points: &[Vec<f64>], effort| self.radial(points, effort);
        (self.has_radial_density() && self.is_explained(0, &curve))
            .then(|| CauseKind::RadialDensity.because(None, format!("The values are {RADIAL}.")))
    }

    fn other_role(&self) -> Option<Cause> {
        let own = self.reference;
        let (other, explanation) = match own.quantity {
            Quantity::Covariance => (
                Quantity::Variogram,
                "The values are the variogram C(0) - C, not the covariance.",
            ),
            _ => (
                Quantity::Covariance,
                "The values are the covariance sill - γ, not the variogram.",
            ),
        };
        let is_other = self.is_instead(own.field.dim, other, own.convention);
        is_other.then(|| CauseKind::Quantity.because(None, explanation))
    }

    fn other_power(&self) -> Option<Cause> {
        let fits = |power: &f64| {
            self.is_explained(0, &|points, effort| {
                self.warped(points, 1.0, *power, effort)
            })
        };
        let power = [2.0, 0.5].into_iter().find(fits)?;
        Some(self.power_cause(power, ""))
    }

    /// Tries each term of each sum in the formula, with its named models written out.
    pub(super) fn terms(&self) -> Vec<Cause> {
        let own = self.reference;
        let Some(function) = own.function.as_ref().filter(|_| own.conversion.is_none()) else {
            return Vec::new();
        };
        let (whole, dim) = (&function.field.expr, own.field.dim);
        let fits = |changed: &Expr| {
            let origin = match own.formula.role() {
                Role::Variogram => Some(Expr::int(0)),
                Role::Covariance => Field::new(changed, dim).ok().and_then(|f| f.at_origin()),
            };
            LagFunction::new(changed, origin, dim, &own.axes).is_ok_and(|function| {
                self.is_explained(1, &|points, effort| function.enclose(points, effort))
            })
        };
        let mut sums = Vec::new();
        if whole.size() <= MOST_NODES {
            whole.visit(&mut |part| sums.push(part.clone()));
        }
        sums.retain(|sum| sum.terms().len() > 1);
        let terms = sums
            .iter()
            .flat_map(|sum| sum.terms().iter().map(move |term| (sum, term)));
        let changes = terms.take(MOST_TERMS).flat_map(|(sum, term)| {
            [(1, "left out"), (2, "given the other sign")].map(|(times, how)| {
                let changed = whole.replace(sum, &(sum - term * times));
                (changed, sum, term, how)
            })
        });
        let cause = |(changed, sum, term, how): (Expr, &Expr, &Expr, &str)| {
            let [sum, term, changed] = [sum, term, &changed].map(brief);
            let explanation =
                format!("The term {term} of {sum} is {how}: the values are {changed}.");
            CauseKind::Term.because(None, explanation)
        };
        let mut found = changes.filter(|(changed, ..)| fits(changed));
        Vec::from_iter(found.next().map(cause))
    }
}
