//! Known models with their valid dimensions, and base models whose limits are tabulated.

use rayon::prelude::*;
use serde::Deserialize;

use crate::audit::valid_everywhere;
use crate::check::verdict_within;
use crate::{Error, Formula, Limit, Options, Verdict, limit};

const SCHEMA: u32 = 1;
const BUILT_IN: &str = include_str!("../../verify/models.toml");
/// The significant digits of a tabulated limit.
pub(crate) const LIMIT_DIGITS: u32 = 12;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Catalogue {
    schema: u32,
    #[serde(default, rename = "family")]
    pub(crate) families: Vec<Family>,
    #[serde(default, rename = "limit")]
    bases: Vec<Base>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Family {
    pub(crate) name: String,
    /// The classical result that the dimensions come from.
    pub(crate) known: String,
    /// Whether the models are a package's calls, which have a page of their own.
    #[serde(default)]
    pub(crate) package: bool,
    pub(crate) models: Vec<(String, Highest)>,
}

/// The highest dimension in which a model is known to be valid; 0 for none.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Highest {
    All,
    #[serde(untagged)]
    Dim(u32),
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Base {
    pub(crate) name: String,
    pub(crate) formula: String,
    pub(crate) dims: Vec<u32>,
}

/// How the proofs compare with what is listed, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Agreement {
    Proved,
    Undecided,
    Refuted,
}

pub(crate) struct Entry<'a> {
    pub(crate) family: &'a Family,
    pub(crate) formula: Formula,
    pub(crate) listed: Highest,
    pub(crate) agreement: Agreement,
}

/// A catalogue, decided.
pub(crate) struct Survey<'a> {
    pub(crate) entries: Vec<Entry<'a>>,
    /// Each base model, with a limit for each of its dimensions.
    pub(crate) limits: Vec<(&'a Base, Vec<Limit>)>,
}

impl Catalogue {
    pub(crate) fn built_in() -> Result<Self, Error> {
        Self::parse(BUILT_IN).map_err(|error| error.within("models.toml"))
    }

    fn parse(text: &str) -> Result<Self, Error> {
        let catalogue: Self =
            toml::from_str(text).map_err(|error| Error::new(error.to_string()))?;
        match catalogue.schema {
            SCHEMA => Ok(catalogue),
            other => Err(Error::new(format!(
                "this list has schema {other}, and this release reads schema {SCHEMA}"
            ))),
        }
    }

    pub(crate) fn survey(&self, options: &Options) -> Result<Survey<'_>, Error> {
        let models = self
            .families
            .iter()
            .flat_map(|family| family.models.iter().map(move |model| (family, model)));
        let entries = models
            .collect::<Vec<_>>()
            .into_par_iter()
            .with_max_len(1)
            .map(|(family, (text, listed))| {
                let within = |error: Error| error.within(&family.name);
                let formula = Formula::parse(text).map_err(within)?;
                let agreement = compare(&formula, *listed, options).map_err(within)?;
                Ok(Entry {
                    family,
                    formula,
                    listed: *listed,
                    agreement,
                })
            });
        let limits = self.bases.par_iter().with_max_len(1).map(|base| {
            let one =
                |dim: &u32| limit(&Formula::parse(&base.formula)?, *dim, LIMIT_DIGITS, options);
            let each: Result<_, Error> = base.dims.iter().map(one).collect();
            Ok((base, each.map_err(|error| error.within(&base.name))?))
        });
        Ok(Survey {
            entries: entries.collect::<Result<_, Error>>()?,
            limits: limits.collect::<Result<_, Error>>()?,
        })
    }
}

impl Survey<'_> {
    /// Whether every model is proved to be as listed, and every limit was found.
    pub(crate) fn as_expected(&self) -> bool {
        self.entries
            .iter()
            .all(|entry| entry.agreement == Agreement::Proved)
            && self
                .limits
                .iter()
                .flat_map(|(_, each)| each)
                .all(|limit| limit.reached)
    }
}

/// Proves the model valid in its highest dimension, and invalid in the next.
fn compare(formula: &Formula, listed: Highest, options: &Options) -> Result<Agreement, Error> {
    let expect = |dim, valid: bool| {
        Ok::<_, Error>(match verdict_within(formula, dim, &options.budget())? {
            Verdict::Undecided(_) => Agreement::Undecided,
            verdict if verdict.is_valid() == valid => Agreement::Proved,
            _ => Agreement::Refuted,
        })
    };
    Ok(match listed {
        Highest::All if valid_everywhere(formula, &options.budget()).is_some() => Agreement::Proved,
        Highest::All => expect(formula.lowest_dimension(), true)?.max(Agreement::Undecided),
        Highest::Dim(0) => expect(formula.lowest_dimension(), false)?,
        Highest::Dim(dim) => expect(dim, true)?.max(expect(dim + 1, false)?),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_listing_is_never_proved() {
        let catalogue = r#"
            schema = 1
            [[family]]
            name = "Valid exactly up to R^2"
            known = "The density at 0 is a multiple of 1 - d/2."
            models = [
                ["(1 - r/2)*exp(-r)", 2], ["(1 - r/2)*exp(-r)", 1], ["(1 - r/2)*exp(-r)", 3],
                ["(1 - r/2)*exp(-r)", 0], ["(1 - r/2)*exp(-r)", "all"],
            ]
        "#;
        let parsed = Catalogue::parse(catalogue).unwrap();
        let survey = parsed.survey(&Options::default()).unwrap();
        let found: Vec<_> = survey.entries.iter().map(|entry| entry.agreement).collect();
        use Agreement::*;
        assert_eq!(found, [Proved, Refuted, Refuted, Refuted, Undecided]);
        assert!(!survey.as_expected());
        let later = Catalogue::parse("schema = 2").unwrap_err();
        assert!(later.message().contains("schema 2"));
    }
}
