//! Reading claim files. Whatever can be wrong with one is reported here, with its line.

mod definitions;
mod keys;
mod kinds;
mod package;
mod pasted;
mod study;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use serde::Deserialize;
use toml::{Spanned, Value};

use super::{Consequence, Outcome};
use crate::proof::claim::Statement;
use crate::search::symbolic::Hint;
use crate::{Error, Formula, limits};
use keys::Keys;
pub(crate) use study::{Experiment, Study};

const SCHEMA: i64 = 1;
const BUILT_IN: [(&str, &str); 5] = [
    (
        "de-iaco-posa-2025",
        include_str!("../../../verify/de-iaco-posa-2025.toml"),
    ),
    (
        "de-iaco-palma-posa-2026",
        include_str!("../../../verify/de-iaco-palma-posa-2026.toml"),
    ),
    ("posa-2021", include_str!("../../../verify/posa-2021.toml")),
    ("ma-2005", include_str!("../../../verify/ma-2005.toml")),
    (
        "vafaei-et-al-2023",
        include_str!("../../../verify/vafaei-et-al-2023.toml"),
    ),
];

pub(crate) struct ClaimFile {
    /// The name of a built-in file. A user's file has none, so that it cannot choose a path.
    pub(crate) built_in: Option<&'static str>,
    pub(crate) source: Source,
    pub(crate) claims: Vec<Claim>,
    pub(crate) studies: Vec<Study>,
    pub(crate) plots: Vec<Plot>,
    pub(crate) unchecked: Vec<Unchecked>,
}

/// Something that the source says, and that no claim covers.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Unchecked {
    #[serde(rename = "where")]
    pub(crate) place: String,
    pub(crate) what: String,
    pub(crate) why: String,
}

/// A claim about arbitrary functions, with particular ones put in.
pub(crate) struct Example {
    /// The definitions, each between backticks.
    pub(crate) label: String,
    pub(crate) statement: Statement,
    pub(crate) steps: Vec<Hint>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Source {
    pub(crate) title: String,
    pub(crate) citation: Option<String>,
    pub(crate) note: Option<String>,
}

/// What a claim says.
pub(crate) enum Content {
    Statement(Statement),
    Experiment(Experiment),
}

pub(crate) struct Claim {
    pub(crate) id: String,
    pub(crate) content: Content,
    /// Hints for the search, which are no part of the statement.
    pub(crate) steps: Vec<Hint>,
    /// Where there are any, these are decided, and the statement is only shown.
    pub(crate) examples: Vec<Example>,
    pub(crate) consequence: Consequence,
    pub(crate) place: Option<String>,
    pub(crate) title: Option<String>,
    pub(crate) note: Option<String>,
    /// Sentences on how pasted formulas were read. The note ends with them too.
    pub(crate) readings: Vec<String>,
    /// The id of the claim that this one puts right.
    pub(crate) corrects: Option<String>,
    /// What is wrong may be the fault of the copy that the claim was read from.
    pub(crate) doubtful_copy: bool,
    pub(crate) expect: Option<Outcome>,
}

impl Claim {
    #[cfg(test)]
    pub(crate) fn statement(&self) -> Option<&Statement> {
        match &self.content {
            Content::Statement(statement) => Some(statement),
            Content::Experiment(_) => None,
        }
    }

    /// A proof meets the expectation of a check, so that a file outlives better provers.
    pub(crate) fn expects(&self, outcome: Outcome) -> bool {
        match self.expect {
            None | Some(Outcome::Checked) => outcome.holds(),
            Some(expected) => expected == outcome,
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Plot {
    pub(crate) title: String,
    pub(crate) show: Shown,
    /// The end of the horizontal axis.
    pub(crate) to: f64,
    pub(crate) curves: Vec<PlotCurve>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Shown {
    Model,
    Density,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct PlotCurve {
    pub(crate) label: String,
    pub(crate) model: String,
    pub(crate) dim: u32,
}

type Table = BTreeMap<String, Spanned<Value>>;

#[derive(Deserialize)]
struct Header {
    schema: Spanned<i64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    #[serde(rename = "schema")]
    _schema: i64,
    source: Source,
    #[serde(default)]
    claim: Vec<Spanned<Table>>,
    #[serde(default)]
    study: Vec<Spanned<Table>>,
    #[serde(default)]
    plot: Vec<Spanned<Plot>>,
    #[serde(default)]
    unchecked: Vec<Unchecked>,
}

/// An error, and the bytes of the file that it is about.
type Fault = (Range<usize>, Error);

fn toml_fault(error: toml::de::Error) -> Fault {
    (
        error.span().unwrap_or(0..0),
        Error::new(error.message().trim()),
    )
}

impl ClaimFile {
    /// Reads a claim file. `name` is for error messages alone.
    pub(crate) fn parse(name: &str, text: &str) -> Result<Self, Error> {
        // The parser holds every token at once, at some hundred bytes each.
        if toml_parser::Source::new(text)
            .lex()
            .nth(limits::FILE_TOKENS)
            .is_some()
        {
            let message = "the file is past the limit of 4,000,000 words, signs and line ends";
            return Err(Error::new(message).within(name));
        }
        Self::read(text).map_err(|(span, error)| {
            let line = 1 + text
                .bytes()
                .take(span.start)
                .filter(|byte| *byte == b'\n')
                .count();
            error.within(format!("{name}, line {line}"))
        })
    }

    /// The papers that are built into the program.
    pub(crate) fn built_in() -> Result<Vec<Self>, Error> {
        let one = |(name, text)| {
            Ok(Self {
                built_in: Some(name),
                ..Self::parse(name, text)?
            })
        };
        BUILT_IN.into_iter().map(one).collect()
    }

    fn read(text: &str) -> Result<Self, Fault> {
        let syntax_fault = |error| {
            let (span, error) = toml_fault(error);
            let line = text
                .get(..span.start)
                .map_or(0, |before| before.matches('\n').count());
            (
                span,
                error.or_lookalike(text.lines().nth(line).unwrap_or_default()),
            )
        };
        let Header { schema } = toml::from_str(text).map_err(syntax_fault)?;
        if *schema.get_ref() != SCHEMA {
            let message = format!(
                "this release reads schema {SCHEMA}, not {}",
                schema.get_ref()
            );
            return Err((schema.span(), Error::new(message)));
        }
        let document: Document = toml::from_str(text).map_err(toml_fault)?;
        if document.claim.is_empty() {
            return Err((0..0, Error::new("there is no [[claim]]")));
        }
        let (mut studies, mut study_spans) = (Vec::<Study>::new(), Vec::new());
        for table in document.study {
            let mut keys = Keys::new(table);
            let id: String = keys.required("id")?;
            let named = |(span, error): Fault| (span, error.within(format!("study {id:?}")));
            if studies.iter().any(|study| study.id == id) {
                return Err(named(keys.fault("an earlier study has this id")));
            }
            studies.push(keys.study(id.clone()).map_err(named)?);
            study_spans.push(keys.span);
        }
        let (mut claims, mut spans, mut ids) = (Vec::new(), Vec::new(), BTreeSet::new());
        for table in document.claim {
            let mut keys = Keys::new(table);
            let id: String = keys.required("id")?;
            let named = |(span, error): Fault| (span, error.within(format!("claim {id:?}")));
            if !ids.insert(id.clone()) {
                return Err(named(keys.fault("an earlier claim has this id")));
            }
            claims.push(keys.claim(id.clone(), &studies).map_err(named)?);
            spans.push(keys.span);
        }
        for (claim, span) in claims.iter().zip(spans) {
            let stray = |id: &&String| **id == claim.id || !ids.contains(*id);
            if let Some(id) = claim.corrects.as_ref().filter(stray) {
                let error = Error::new(format!("`corrects`: no other claim has the id {id:?}"));
                return Err((span, error.within(format!("claim {:?}", claim.id))));
            }
        }
        for (study, span) in studies.iter().zip(study_spans) {
            if let Some(id) = study.see.as_ref().filter(|id| !ids.contains(*id)) {
                let error = Error::new(format!("`see`: no claim has the id {id:?}"));
                return Err((span, error.within(format!("study {:?}", study.id))));
            }
        }
        for plot in &document.plot {
            plot.get_ref()
                .validate()
                .map_err(|error| (plot.span(), error.within("plot")))?;
        }
        let plots = document.plot.into_iter().map(Spanned::into_inner).collect();
        Ok(Self {
            built_in: None,
            source: document.source,
            claims,
            studies,
            plots,
            unchecked: document.unchecked,
        })
    }
}

impl Plot {
    fn validate(&self) -> Result<(), Error> {
        if !(1e-100..=1e100).contains(&self.to) || self.curves.is_empty() {
            return Err(Error::new(
                "`to` must lie between 1e-100 and 1e100, with a curve or more",
            ));
        }
        self.curves
            .iter()
            .try_for_each(|c| Formula::parse(&c.model)?.model(c.dim).map(drop))
    }
}
