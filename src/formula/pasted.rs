//! The names, values and conditions that go with a formula, in any notation.

use std::collections::BTreeSet;

use super::lower::Lowering;
use super::notation::{self, Doubts};
use super::{Expr, Formula, Role, Scope};
use crate::Error;

/// What it takes to read a text again, once more is known of its names.
#[derive(Clone, Debug)]
pub(super) struct Reading {
    pub(super) doubts: Doubts,
    /// The names that were given a value, or are to vary.
    pub(super) declared: BTreeSet<String>,
}

/// The clean text and the value of a constant.
pub(super) fn constant(text: &str) -> Result<(String, Expr), Error> {
    let read = notation::fragment(text, &BTreeSet::new())?;
    let scope = &Scope::default();
    let value = Lowering { text, scope }.expr(&read.ast)?;
    Ok((read.clean, value.without_names()?))
}

/// The clean text of a condition or a value that goes with `model`, and shares its parameters.
pub(crate) fn clean_beside(model: Option<&Formula>, text: &str) -> Result<String, Error> {
    let names = model.into_iter().flat_map(Formula::names);
    Ok(notation::fragment(text, &names.map(String::from).collect())?.clean)
}

impl Expr {
    /// As [`Self::constant`], in any notation.
    pub(crate) fn pasted_constant(text: &str) -> Result<Expr, Error> {
        Ok(constant(text)?.1)
    }
}

impl Formula {
    /// The names that stand for the lag or a constant only while they have no value.
    pub(crate) fn provisional_names(&self) -> impl Iterator<Item = &str> {
        let doubted = self.reading.iter().flat_map(|own| &own.doubts.names);
        let doubted = doubted
            .map(String::as_str)
            .filter(|name| !self.mentions(name));
        doubted.chain(self.distance_alias().map(|alias| alias as &str))
    }

    /// The formula's own spelling of `given`, if it has such a name.
    pub(crate) fn spelling(&self, given: &str) -> Option<String> {
        let name = notation::name(given);
        if self
            .names()
            .chain(self.provisional_names())
            .any(|own| own == name)
        {
            return Some(name);
        }
        let doubts = &self.reading.as_ref()?.doubts;
        let mut alike = self.parameters();
        alike.retain(|own| doubts.are_alike(&name, own));
        (alike.len() == 1).then(|| alike[0].into())
    }

    /// The formula with `given` known to be a parameter, and the name as the formula spells it.
    pub(crate) fn with_parameter(self, given: &str) -> Result<(Self, String), Error> {
        match self.spelling(given) {
            Some(name) => Ok((self.declare(&name)?, name)),
            None => Ok((self, notation::name(given))),
        }
    }

    /// The formula for a task in which parameters need no value, so that the lack of one tells
    /// nothing: `E^r` is then a power of the parameter E.
    pub(crate) fn into_family(self) -> Result<Self, Error> {
        let needless = self.reading.as_ref().map(|own| own.doubts.needless.clone());
        needless
            .iter()
            .flatten()
            .try_fold(self, |formula, name| formula.declare(name))
    }

    /// Refuses a text that neither the values nor the role have made clear.
    pub(crate) fn settled(&self) -> Result<(), Error> {
        let Some(Reading { doubts, declared }) = &self.reading else {
            return Ok(());
        };
        doubts.question(self.text(), self.role() == Role::Variogram, |name| {
            declared.contains(name)
        })
    }
}
