//! The keys of a `[[study]]`, and of the claims that are about one.

use std::collections::BTreeMap;

use super::Fault;
use super::keys::{Keys, condition};
use crate::claims::study::{OTHER, figure_names};
use crate::experiment::{Design, Kriging};
use crate::formula::{Expr, evaluate};
use crate::proof::claim::Printed;
use crate::{Error, Formula, limits};

/// A simulation study, which runs once however many claims are about it.
pub(crate) struct Study {
    pub(crate) id: String,
    pub(crate) title: Option<String>,
    pub(crate) note: Option<String>,
    /// The id of a claim that the report links to.
    pub(crate) see: Option<String>,
    /// The true model and its rival, as they were written.
    pub(crate) models: [String; 2],
    pub(crate) design: Design,
}

/// What a source says of a study. Studies are given by their index in the file.
pub(crate) struct Experiment {
    pub(crate) study: usize,
    /// The study whose figures the conclusion calls `other_...`.
    pub(crate) versus: Option<usize>,
    pub(crate) conclusion: Option<String>,
    /// The text printed for each figure, by its name.
    pub(crate) printed: BTreeMap<String, String>,
}

fn length(text: &str) -> Result<f64, Error> {
    Some(evaluate(&Expr::constant(text)?, 96).re().to_f64())
        .filter(|length| (1e-100..=1e100).contains(length))
        .ok_or_else(|| Error::new("expected a length between 1e-100 and 1e100"))
}

fn unknown(name: &str) -> Error {
    let names = figure_names().join(", ");
    Error::new(format!("`{name}` is not a figure; the figures are {names}"))
}

fn printed(all: &BTreeMap<String, String>) -> Result<(), Error> {
    all.iter()
        .try_for_each(|(name, text)| match figure_names().contains(name) {
            true => Printed::parse(text).map(drop).map_err(|e| e.within(name)),
            false => Err(unknown(name)),
        })
}

fn conclusion(text: &impl AsRef<str>) -> Result<(), Error> {
    condition(text)?;
    let (formula, figures) = (Formula::strict(text.as_ref())?, figure_names());
    let is_known = |name: &str| {
        let own = name.strip_prefix(OTHER).unwrap_or(name);
        matches!(name, "pi" | "e") || figures.iter().any(|figure| figure == own)
    };
    let stray = formula.names().find(|name| !is_known(name));
    stray.map_or(Ok(()), |name| Err(unknown(name)))
}

impl Keys {
    pub(super) fn study(&mut self, id: String) -> Result<Study, Fault> {
        let dim = self.needed("dim", |dim: &u32| limits::dimension(*dim).map(drop))?;
        let mut model = |key| {
            let formula = self.take(key, |value| {
                let text = value.as_str().map(String::from);
                let text = text.ok_or_else(|| Error::new("expected a formula in quotes"))?;
                let formula = Formula::parse(&text)?;
                if formula.mentions("t") {
                    return Err(Error::new("a study's grid has no time"));
                }
                formula.field(dim)?;
                Ok((text, formula))
            })?;
            formula.ok_or_else(|| self.fault(format!("`{key}` is missing")))
        };
        let (truth, rival) = (model("model")?, model("rival")?);
        let is_length = |text: &String| length(text).map(drop);
        let span = self.span.clone();
        let placed = |error| (span.clone(), error);
        let design = Design {
            models: [truth.1, rival.1],
            dim,
            points: self.required("points")?,
            step: length(&self.needed("step", is_length)?).map_err(placed)?,
            every: self.required("every")?,
            beyond: (self.tested("beyond", is_length)?.as_deref())
                .map(length)
                .transpose()
                .map_err(placed)?,
            kriging: match self.optional::<String>("kriging")?.as_deref() {
                None | Some("ordinary") => Kriging::Ordinary,
                Some("simple") => Kriging::Simple { mean: 0.0 },
                Some(_) => return Err(self.fault("`kriging` is \"ordinary\" or \"simple\"")),
            },
            replicates: self.required("replicates")?,
            seed: self.optional("seed")?.unwrap_or(1),
        };
        design.split().map_err(placed)?;
        let study = Study {
            id,
            title: self.optional("title")?,
            note: self.optional("note")?,
            see: self.optional("see")?,
            models: [truth.0, rival.0],
            design,
        };
        self.finish("a study").map(|()| study)
    }

    pub(super) fn experiment(&mut self, studies: &[Study]) -> Result<Experiment, Fault> {
        self.required::<String>("kind")?;
        let mut index = |key| {
            self.take(key, |value| {
                let is_named = |study: &Study| value.as_str() == Some(&study.id);
                let index = studies.iter().position(is_named);
                index.ok_or_else(|| Error::new("no [[study]] has this id"))
            })
        };
        let (study, versus) = (index("study")?, index("versus")?);
        let experiment = Experiment {
            study: study.ok_or_else(|| self.fault("`study` is missing"))?,
            versus,
            conclusion: self.tested("conclusion", conclusion)?,
            printed: self.tested("printed", printed)?.unwrap_or_default(),
        };
        let names = experiment.names();
        if names.is_empty() && (experiment.conclusion.is_some() || experiment.printed.is_empty()) {
            return Err(self.fault("give a `conclusion` that names a figure, `printed` or both"));
        }
        if names.iter().any(|name| name.starts_with(OTHER)) != versus.is_some() {
            return Err(self.fault("`versus` and the figures `other_...` go together"));
        }
        Ok(experiment)
    }
}

impl Experiment {
    /// The figures that the conclusion names.
    pub(crate) fn names(&self) -> Vec<String> {
        let formula = self.conclusion.as_ref().map(|text| Formula::strict(text));
        let formula = formula.and_then(Result::ok);
        let names = formula.iter().flat_map(Formula::names);
        let figures = names.filter(|name| !matches!(*name, "pi" | "e"));
        figures.map(String::from).collect()
    }
}
