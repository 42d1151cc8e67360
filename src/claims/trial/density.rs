//! A formula for a density, compared with the transform at a few frequencies.

use rug::Rational;

use super::{AGREEMENT, Run, Test, Trial, agree, open};
use crate::Enclosure;
use crate::arith::Ball;
use crate::claims::Comparison;
use crate::formula::{Axis, Expr, Symbol, evaluate};
use crate::proof::claim::{Evidence, Exact, JointDensity};
use crate::proof::curve::PREC;
use crate::spectrum::estimate::estimated_density;
use crate::spectrum::{Frequencies, Method, SpectrumOptions, spectrum};

/// Where the quadrature is compared with a density.
const FREQUENCIES: [(i64, i64); 3] = [(0, 1), (1, 2), (3, 1)];
/// The frequencies of a model in more than r, in elevenths, where a density is unlikely to jump.
/// Each variable takes them all, from a start and with a stride of its own.
const ELEVENTHS: [i64; 7] = [5, -7, 17, 1, -29, 38, 91];

impl Test<'_> {
    pub(super) fn joint_density(&self, density: &str) -> Run {
        self.expr(density)?;
        // The model 0 has no variables, and so no frequencies at which to compare.
        let model = self
            .instance
            .subject(self.assertion)
            .and_then(|own| own.field(self.instance.dim()));
        if model.is_ok_and(|own| own.expr.is_zero()) {
            return Ok(Trial::Silent);
        }
        let joint =
            JointDensity::new(self.assertion, self.instance, density).map_err(Trial::Open)?;
        let axes = self.assertion.axes();
        let mut compared = 0;
        for turn in 0..ELEVENTHS.len() {
            let frequency = |(k, axis): (usize, &Axis)| {
                let own = ELEVENTHS[(turn * (k % 6 + 1) + 2 * k) % ELEVENTHS.len()];
                Exact(Expr::ratio(
                    if *axis == Axis::Distance {
                        own.abs()
                    } else {
                        own
                    },
                    11,
                ))
            };
            let omega: Vec<Exact> = axes.iter().enumerate().map(frequency).collect();
            let (found, claimed) = joint.at(&omega).ok_or(open(
                "the formula or the transform has no value at a frequency",
            ))?;
            if found.is_finite() && !found.overlaps(&claimed) {
                return Ok(Trial::Failed(Evidence::Frequencies(omega)));
            }
            let both_vanish =
                claimed.contains_zero() && (&found - &claimed).log2() < -AGREEMENT as f64;
            compared += usize::from(both_vanish || agree(&found, &claimed));
        }
        match compared == ELEVENTHS.len() {
            true => Ok(Trial::Agreed(Vec::new())),
            false => Err(open("the transform did not reach 30 digits")),
        }
    }

    pub(super) fn density(&self, model: &str, density: &Expr) -> Run {
        let (formula, dim) = (
            self.instance.formula(model).or(Err(Trial::Undefined))?,
            self.instance.dim(),
        );
        if self.instance.values.is_empty()
            && let Ok(trial) = self.first_of([Evidence::Direct])
        {
            return Ok(trial);
        }
        let compare = |method: Method, omegas: Vec<Expr>| -> Result<Vec<Comparison>, Trial> {
            let claimed = omegas.into_iter().map(|omega| {
                let value = evaluate(&density.subs(&Symbol::w(), &omega), 2 * PREC).to_real();
                (omega, value)
            });
            let (omegas, claimed): (Vec<Expr>, Vec<Ball>) =
                claimed.filter(|(_, own)| own.is_finite()).unzip();
            let sizes = claimed
                .iter()
                .filter_map(|own| own.abs_lower().mid_rational());
            let least = sizes
                .filter(|size| !size.is_zero())
                .min()
                .ok_or(Trial::Undefined);
            let least = if claimed.is_empty() {
                least?
            } else {
                least.unwrap_or(Rational::from(1))
            };
            let options = SpectrumOptions {
                method,
                digits: 32,
                tolerance: least.clone() >> 110u32,
                ..Default::default()
            };
            let found = spectrum(&formula, dim, &Frequencies::exact(omegas.clone()), &options);
            let found = found.map_err(|error| open(error.message()))?.values;
            let rows =
                omegas
                    .into_iter()
                    .zip(claimed)
                    .zip(found)
                    .map(|((omega, claimed), found)| {
                        let printed = Enclosure::from_ball(&claimed);
                        if found.density.hi() < printed.lo() || printed.hi() < found.density.lo() {
                            return Err(Trial::Failed(Evidence::Frequency(Exact(omega))));
                        }
                        let at = evaluate(&omega, 64).re().to_f64();
                        let second = (method == Method::Numeric)
                            .then(|| estimated_density(&self.model, dim, at))
                            .flatten();
                        Ok((
                            found.reached,
                            Comparison {
                                instance: self.instance.clone(),
                                omega,
                                quadrature: found.density,
                                printed,
                                second,
                            },
                        ))
                    });
            let (reached, rows): (Vec<bool>, Vec<Comparison>) = rows.collect::<Result<_, _>>()?;
            if reached.contains(&false) {
                Err(open("the transform did not reach 30 digits"))
            } else {
                Ok(rows)
            }
        };
        // A closed form, where there is one, is cheap enough to compare far and wide.
        let wide = [1, 2, 5, 10, 100]
            .map(Expr::int)
            .into_iter()
            .chain([Expr::ratio(1, 1000)]);
        if let Err(failed @ Trial::Failed(_)) = compare(Method::Closed, wide.collect()) {
            return Ok(failed);
        }
        compare(
            Method::Numeric,
            FREQUENCIES.map(|(n, d)| Expr::ratio(n, d)).into(),
        )
        .map(Trial::Agreed)
    }
}
