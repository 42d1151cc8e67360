//! A model's validity, and its density.

use std::time::Duration;

use super::joint::around;
use super::{Evidence, Judgement, approximately};
use crate::budget::Budget;
use crate::formula::{Expr, Program, Scope, Symbol, is_regular};
use crate::proof::claim::{Assertion, Exact, Instance};
use crate::spectrum::{Frequencies, Method, SpectrumOptions, spectrum};
use crate::{Enclosure, Formula};

/// A model's certificate that takes longer than this to replay settles nothing.
const REPLAY_TIME: Duration = Duration::from_secs(60);

pub(super) fn validity(
    assertion: &Assertion,
    instance: &Instance,
    evidence: &Evidence,
) -> Judgement {
    let Evidence::Model(certificate) = evidence else {
        return None;
    };
    let ((formula, dim), own) = (certificate.subject().ok()?, instance.dim());
    let claimed = instance.subject(assertion).ok()?;
    let same = formula.role() == claimed.role()
        && claimed.is_defined(Some(own)) == formula.is_defined(Some(own))
        && formula.field(own).ok()?.expr == claimed.field(own).ok()?.expr;
    (same && dim.finite() == Some(own)).then_some(())?;
    let proof = certificate
        .check(&Budget::new(u64::MAX, Some(REPLAY_TIME)))
        .ok()?;
    Some((proof.proves_valid(), proof.reason().into()))
}

pub(super) fn density_is(
    model: &Formula,
    dim: u32,
    density: &Expr,
    evidence: &Evidence,
) -> Judgement {
    let Evidence::Frequency(Exact(omega)) = evidence else {
        let options = SpectrumOptions {
            method: Method::Closed,
            ..Default::default()
        };
        let found = spectrum(
            model,
            dim,
            &Frequencies::exact(vec![Expr::int(1)]),
            &options,
        )
        .ok()?;
        let closed = Scope::default().expr(&found.closed_form?).ok()?;
        let same = found.atoms.is_empty() && is_regular(density) && closed.equals(density);
        return same.then(|| (true, format!("the transform is `{closed}`")));
    };
    (omega.is_zero() || omega.is_positive()).then_some(())?;
    let ball = around(
        &Program::new(density, &[Symbol::w()]),
        &[Exact(omega.clone())],
    );
    let size = ball.abs_upper().mid_rational()?;
    let size = if ball.contains_zero() { 1.into() } else { size };
    let options = SpectrumOptions {
        digits: 40,
        tolerance: size >> 140u32,
        ..Default::default()
    };
    let found = spectrum(
        model,
        dim,
        &Frequencies::exact(vec![omega.clone()]),
        &options,
    )
    .ok()?;
    let (found, bounds) = (&found.values.first()?.density, Enclosure::from_ball(&ball));
    (found.hi() < bounds.lo() || bounds.hi() < found.lo()).then(|| {
        let claimed = approximately(&density.subs(&Symbol::w(), omega));
        (
            false,
            format!(
                "the density at w = {omega} lies in {found:.12}, and the formula gives {claimed}"
            ),
        )
    })
}
