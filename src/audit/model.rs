//! All about one model.

use super::dimensions::slice;
use super::{Dimensions, Margin, Minimum, Origin, Structure, Zeros};
use crate::budget::Budget;
use crate::check::check_within;
use crate::formula::local::Limit;
use crate::formula::{Axis, Profile, Role};
use crate::{Error, Formula, Options, Verdict};

/// What [`audit`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Audit {
    /// The model: the formula as given, or, if that mentions `d`, with the dimension put in.
    pub model: Formula,
    /// Where it is valid.
    pub dimensions: Dimensions,
    /// The verdict in the dimension that was asked about.
    pub verdict: Option<Verdict>,
    /// The behaviour next to 0 along the first margin.
    pub origin: Origin,
    /// The first zeros along the first margin.
    pub zeros: Zeros,
    /// The minimum along the first margin, which is global for a function of r alone.
    pub minimum: Minimum,
    /// Its shape along each variable, in the order r, x1, x2, …, t. There is at least one.
    pub margins: Vec<Margin>,
    /// How it depends on its variables; `None` for a function of r alone.
    pub structure: Option<Structure>,
}

/// Finds the dimensions in which a model is valid, its behaviour at the origin, its zeros and its
/// minimum; and with `dim`, the verdict there. The timeout is for all of this together.
/// A model in several variables has its shape described along each.
///
/// ```
/// use bochner::{Formula, Minimum, Options, Smoothness, ValidUpTo, audit};
///
/// let found = audit(&Formula::parse("(1 - r/3)*exp(-r)")?, None, &Options::default())?;
/// assert_eq!(found.dimensions.valid_up_to(), ValidUpTo::Dim(3));
/// assert_eq!(found.dimensions.invalid_from(), Some(4));
/// assert_eq!(found.origin.smoothness, Some(Smoothness::Exactly(0)));
/// assert_eq!(found.zeros.first[0].to_f64(), 3.0);
/// assert!(matches!(found.minimum, Minimum::At { at, .. } if at.to_f64() == 4.0));
/// # Ok::<(), bochner::Error>(())
/// ```
///
/// # Errors
///
/// As for [`check`](crate::check), and if the formula mentions `d` and there is no `dim`.
pub fn audit(formula: &Formula, dim: Option<u32>, options: &Options) -> Result<Audit, Error> {
    let deadline = options.budget().deadline();
    let budget = || Budget::until(u64::MAX, deadline);
    if dim.is_none() && formula.mentions("d") {
        return Err(Error::new(
            "a formula with `d` is another model in each dimension; choose one with --dim",
        ));
    }
    let (field, role) = (
        formula.field(dim.unwrap_or(formula.lowest_dimension()))?,
        formula.role(),
    );
    if field.expr.may_change_with_dimension() {
        return Err(Error::new(
            "this tests a coordinate beside r and is singular somewhere, so it may be another model in each dimension; use `check`",
        ));
    }
    let written = || Formula::strict(&field.expr.to_string());
    let model = match role {
        _ if !formula.mentions("d") => formula.clone(),
        Role::Covariance => written()?,
        Role::Variogram => written()?.into_variogram(),
    };
    let profile = formula
        .is_isotropic_covariance()
        .then(|| Profile::new(&field.expr))
        .transpose()?;
    if profile
        .as_ref()
        .is_some_and(|own| own.origin == Some(Limit::Infinite))
    {
        return Err(Error::new("the formula is unbounded near r = 0"));
    }
    let validity = || {
        let verdict = dim
            .map(|dim| check_within(&model, dim, &slice(&budget())))
            .transpose()?;
        let known = dim.zip(verdict.clone()).into_iter().collect();
        Ok::<_, Error>((Dimensions::search(&model, known, &budget())?, verdict))
    };
    let shape = || match &profile {
        Some(profile) => vec![Margin::new(profile, Axis::Distance, role, &budget())],
        None => Margin::all(&field, role, &budget()),
    };
    let (mut margins, validity) = rayon::join(shape, validity);
    let (dimensions, mut verdict) = validity?;
    if let Some(dim) = dim
        && verdict.as_ref().is_some_and(|own| own.proof().is_none())
    {
        // A proof for another dimension may settle this one.
        let valid = dimensions
            .valid
            .iter()
            .filter(|proof| proof.dim().is_none_or(|own| own >= dim));
        let invalid = dimensions
            .invalid
            .iter()
            .filter(|proof| proof.dim() <= Some(dim));
        verdict = valid
            .chain(invalid)
            .next()
            .map(|proof| proof.clone().into_verdict())
            .or(verdict);
    }
    // Beside coordinates, r moves alone only along a further one.
    let named = field
        .axes()
        .into_iter()
        .filter(|axis| matches!(axis, Axis::Coordinate(_)));
    let named = named.count() as u32;
    let has_room = |dim: Option<u32>| dim.is_none_or(|dim| dim > named);
    if named > 0 && field.axes()[0] == Axis::Distance {
        if !has_room(dim) {
            margins[0] = Margin::unknown(Axis::Distance);
        } else if !dimensions.valid.iter().any(|proof| has_room(proof.dim())) {
            margins[0].origin.smoothness = None;
        }
    }
    let Margin {
        origin,
        zeros,
        minimum,
        ..
    } = margins[0].clone();
    let is_radial = field.axes().iter().all(|axis| *axis == Axis::Distance);
    Ok(Audit {
        model,
        dimensions,
        verdict,
        origin,
        zeros,
        minimum,
        margins,
        structure: (!is_radial).then(|| Structure::new(&field, role)),
    })
}
