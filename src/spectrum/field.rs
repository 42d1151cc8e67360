//! [`spectrum`](super::spectrum) for variograms, and for models in time or in coordinates.

use rayon::prelude::*;

use super::compute::Request;
use super::separable::{Measure, Term, frequency_of};
use super::table::Table;
use super::{Atom, Frequencies, Method, Spectrum};
use crate::Error;
use crate::budget::Budget;
use crate::formula::local::{self, Limit, Place};
use crate::formula::{Axis, Expr, Field, Lag, Piece, Role, Symbol, evaluate};

/// The sill of a variogram in r alone, where it has one. An unbounded variogram is refused.
pub(crate) fn sill(variogram: &Field) -> Result<Option<Expr>, Error> {
    let far = |axis: Axis| {
        let tail = Piece::split(&variogram.margin(axis)?).pop()?;
        local::limit(&tail.value, &Symbol::r(), &Place::Infinity)
    };
    let axes = variogram.axes();
    if let Some(axis) = axes
        .iter()
        .find(|axis| far(**axis) == Some(Limit::Infinite))
    {
        return Err(Error::new(format!(
            "the variogram is unbounded in {axis}, so it has no sill and no covariance to transform"
        )));
    }
    let is_radial = axes.iter().all(|axis| *axis == Axis::Distance);
    Ok(match is_radial.then(|| far(Axis::Distance)).flatten() {
        Some(Limit::Finite(sill)) => Some(sill),
        _ => None,
    })
}

pub(super) fn sill_note(sill: &Expr) -> String {
    format!("this is the spectrum of the covariance sill - γ, with a sill of {sill}")
}

/// The measure of a covariance, or of minus a variogram. The latter differs from that of sill − γ
/// by an atom at frequency 0.
pub(crate) fn measure(model: &Field, role: Role) -> Result<Measure, Error> {
    let covariance = match role {
        Role::Covariance => model.clone(),
        Role::Variogram => Field::new(&-&model.expr, model.dim)?,
    };
    Measure::new(&covariance).map_err(|failure| Error::new(failure.to_string()))
}

/// Whether a term other than a constant has atoms in one of several variables.
fn has_mixed_atoms(measure: &Measure) -> bool {
    let is_mixed = |term: &Term| {
        let factors =
            || (measure.factors.iter().zip(&term.factors)).map(|(all, place)| &all[*place]);
        factors().any(|own| own.atoms().next().is_some())
            && !factors().all(|own| own.formula.is_constant())
    };
    measure.axes().len() > 1 && measure.terms.iter().any(is_mixed)
}

pub(super) fn spectrum(
    model: &Field,
    role: Role,
    frequencies: &Frequencies,
    request: &Request,
) -> Result<Spectrum, Error> {
    let (mut measure, options) = (measure(model, role)?, request.options);
    let axes = measure.axes().to_vec();
    if axes.is_empty() {
        return Err(Error::new("the model is constant, so it has no density"));
    }
    let symbols: Vec<Symbol> = axes.iter().map(|axis| frequency_of(*axis)).collect();
    let names: Vec<String> = symbols.iter().map(|own| own.name().into()).collect();
    let table = Table::new(frequencies, &names)?;
    if options.method == Method::Numeric {
        for (axis, factors) in axes.iter().zip(&mut measure.factors) {
            for factor in factors {
                factor.use_quadrature(*axis, model.dim).ok_or_else(|| {
                    Error::new(format!(
                        "quadrature needs factors with a limit far away, and none was found for {}",
                        factor.formula
                    ))
                })?;
            }
        }
    }
    let form = measure
        .closed_form()
        .filter(|_| options.method != Method::Numeric);
    request.demand(form.is_some())?;

    let width = |axis: &Axis| {
        if *axis == Axis::Distance {
            model.dim
        } else {
            1
        }
    };
    let (factor, stretch) = options.convention.factors(axes.iter().map(width).sum());
    let (inner, settled) = (request.before(&factor), request.counter(table.count()));
    let density = |index: usize| {
        let angular: Vec<Expr> = table.row(index).iter().map(|w| w * &stretch).collect();
        let outcome = match request.deadline.check() {
            Some(()) => measure.density(
                &angular,
                inner,
                &Budget::until(u64::MAX, request.deadline.0),
            ),
            None => Err(super::path::Failure::Unbounded("the time ran out".into())),
        };
        settled();
        outcome
    };
    let outcomes: Vec<_> = (0..table.count()).into_par_iter().map(density).collect();
    let values = request.values(&outcomes, &factor, |prec| {
        let table = &table;
        move |index| {
            table
                .row(index)
                .iter()
                .map(|w| super::frequencies::accurate(w, prec))
                .collect()
        }
    })?;

    let mut notes = Vec::new();
    let mut atoms = measure.atoms().unwrap_or_else(|| {
        notes.push("the atoms are not listed: they are too many, or cannot be told apart".into());
        Vec::new()
    });
    let mut singular = measure.singular_parts();
    if role == Role::Variogram {
        let centre = atoms
            .iter()
            .position(|(at, _)| at.iter().all(Expr::is_zero));
        notes.extend(centre.map(|index| sill_note(&-atoms.remove(index).1)));
        let nugget = model
            .value_at(&Lag::default())
            .filter(|own| !evaluate(own, 128).contains_zero());
        singular.extend(nugget.map(|own| format!("a nugget of {own}")));
        let is_only_sill = atoms.is_empty() && !has_mixed_atoms(&measure);
        singular.retain(|part| !(is_only_sill && part.starts_with("atoms")));
    }
    if !singular.is_empty() {
        notes.push(format!(
            "the density leaves out the parts of the spectrum that have {}",
            singular.join(" or ")
        ));
    }
    let is_whole = axes.contains(&Axis::Distance)
        || (1..=model.dim).all(|k| axes.contains(&Axis::Coordinate(k)));
    if !is_whole {
        let named: Vec<String> = axes.iter().map(Axis::to_string).collect();
        notes.push(format!(
            "the model depends on {} alone, and the transform is over nothing else",
            named.join(", ")
        ));
    }
    notes.extend(request.shortfalls(&names, &outcomes, &values));
    let stretched = |form: Expr| {
        let each = |form: Expr, own: &Symbol| form.subs(own, &(own.expr() * &stretch));
        (&factor * symbols.iter().fold(form, each)).to_string()
    };
    let atom = |(at, weight): (Vec<Expr>, Expr)| Atom {
        frequency: at.iter().map(|w| (w / &stretch).to_string()).collect(),
        weight: weight.to_string(),
    };
    Ok(Spectrum {
        method: if form.is_some() {
            Method::Closed
        } else {
            Method::Numeric
        },
        closed_form: form.map(stretched),
        atoms: atoms.into_iter().map(atom).collect(),
        names,
        notes,
        values,
    })
}
