//! Reading claim files. Whatever can be wrong with one is reported here, with its line.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::{Spanned, Value};

use super::Outcome;
use crate::formula::{Scope, Symbol};
use crate::proof::claim::{Assertion, Direction, GRID_POINTS, Printed, Quantity, Statement};
use crate::search::symbolic::Hint;
use crate::{Error, Formula, limits};

const SCHEMA: i64 = 1;
const MOST_STEPS: usize = 50;
const BUILT_IN: [(&str, &str); 5] = [
    (
        "de-iaco-posa-2025",
        include_str!("../../verify/de-iaco-posa-2025.toml"),
    ),
    (
        "de-iaco-palma-posa-2026",
        include_str!("../../verify/de-iaco-palma-posa-2026.toml"),
    ),
    ("posa-2021", include_str!("../../verify/posa-2021.toml")),
    ("ma-2005", include_str!("../../verify/ma-2005.toml")),
    (
        "vafaei-et-al-2023",
        include_str!("../../verify/vafaei-et-al-2023.toml"),
    ),
];

pub(crate) struct ClaimFile {
    /// The name of a built-in file. A user's file has none, so that it cannot choose a path.
    pub(crate) built_in: Option<&'static str>,
    pub(crate) source: Source,
    pub(crate) claims: Vec<Claim>,
    pub(crate) plots: Vec<Plot>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Source {
    pub(crate) title: String,
    pub(crate) citation: Option<String>,
    pub(crate) note: Option<String>,
}

pub(crate) struct Claim {
    pub(crate) id: String,
    pub(crate) statement: Statement,
    /// Hints for the search, which are no part of the statement.
    pub(crate) steps: Vec<Hint>,
    pub(crate) place: Option<String>,
    pub(crate) title: Option<String>,
    pub(crate) note: Option<String>,
    /// The id of the claim that this one puts right.
    pub(crate) corrects: Option<String>,
    /// What is wrong may be the fault of the copy that the claim was read from.
    pub(crate) doubtful_copy: bool,
    pub(crate) expect: Option<Outcome>,
}

impl Claim {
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
    plot: Vec<Spanned<Plot>>,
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
        let Header { schema } = toml::from_str(text).map_err(toml_fault)?;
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
        let (mut claims, mut spans, mut ids) = (Vec::new(), Vec::new(), BTreeSet::new());
        for table in document.claim {
            let mut keys = Keys {
                span: table.span(),
                table: table.into_inner(),
                known: Vec::new(),
            };
            let id: String = keys.required("id")?;
            let named = |(span, error): Fault| (span, error.within(format!("claim {id:?}")));
            if !ids.insert(id.clone()) {
                return Err(named(keys.fault("an earlier claim has this id")));
            }
            claims.push(keys.claim(id.clone()).map_err(named)?);
            spans.push(keys.span);
        }
        for (claim, span) in claims.iter().zip(spans) {
            let stray = |id: &&String| **id == claim.id || !ids.contains(*id);
            if let Some(id) = claim.corrects.as_ref().filter(stray) {
                let error = Error::new(format!("`corrects`: no other claim has the id {id:?}"));
                return Err((span, error.within(format!("claim {:?}", claim.id))));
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
            plots,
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

/// The keys of one claim, taken one by one, so that any left over are unknown.
struct Keys {
    table: Table,
    span: Range<usize>,
    known: Vec<&'static str>,
}

type Test<T> = fn(&T) -> Result<(), Error>;

fn expression(text: &impl AsRef<str>) -> Result<(), Error> {
    Scope::default().expr(text.as_ref()).map(drop)
}

fn condition(text: &impl AsRef<str>) -> Result<(), Error> {
    Scope::default().condition(text.as_ref()).map(drop)
}

fn isotropic(text: &impl AsRef<str>) -> Result<(), Error> {
    expression(text)?;
    let formula = Formula::parse(text.as_ref())?;
    let known = |name: &&str| {
        matches!(*name, "r" | "d" | "pi" | "e" | "i")
            || formula.parameters().contains(name)
            || formula.distance_alias() == Some(name)
    };
    formula
        .names()
        .find(|name| !known(name))
        .map_or(Ok(()), |name| {
            Err(Error::new(format!(
                "only functions of the distance r are handled, and this has `{name}`"
            )))
        })
}

fn variable(text: &impl AsRef<str>) -> Result<(), Error> {
    let symbols = Scope::default().expr(text.as_ref())?.symbols();
    match symbols.first().map(Symbol::name) {
        Some(name) if name == text.as_ref() && name != "d" => Ok(()),
        _ => Err(Error::new("expected the name of a variable other than d")),
    }
}

fn dimensions(value: &Value) -> Result<Option<Vec<u32>>, Error> {
    let usage = || Error::new("expected \"any\", a dimension or a list of dimensions");
    let one = |value: &Value| {
        let dim = value.as_integer().ok_or_else(usage)?;
        limits::dimension(u32::try_from(dim).map_err(|_| usage())?)
    };
    let dims: BTreeSet<u32> = match value {
        Value::String(text) if text == "any" => return Ok(None),
        Value::Array(list) if !list.is_empty() => list.iter().map(one).collect::<Result<_, _>>()?,
        _ => [one(value)?].into(),
    };
    Ok(Some(dims.into_iter().collect()))
}

fn step(value: &Value) -> Option<Hint> {
    let text = |key| Some(value.get(key)?.as_str()?.to_string());
    match value {
        Value::String(text) => Some(Hint::Have(text.clone())),
        Value::Table(table) if table.len() == 1 => text("cases").map(Hint::Cases),
        Value::Table(table) if table.len() == 2 => Some(Hint::Monotone {
            variable: text("monotone")?,
            from: text("from")?,
        }),
        _ => None,
    }
}

fn steps(value: &Value, claim: &Statement) -> Result<Vec<Hint>, Error> {
    let list = value.as_array().filter(|list| list.len() <= MOST_STEPS);
    let list =
        list.ok_or_else(|| Error::new(format!("expected a list of {MOST_STEPS} steps at most")))?;
    let usage =
        r#"expected "an inequality", { cases = "a - b" } or { monotone = "x", from = "1" }"#;
    let one = |(value, number): (&Value, usize)| {
        step(value)
            .ok_or_else(|| Error::new(usage))
            .and_then(|hint| hint.validate(claim).map(|()| hint))
            .map_err(|error| error.within(format!("step {number}")))
    };
    list.iter().zip(1..).map(one).collect()
}

impl Keys {
    fn fault(&self, message: impl Into<String>) -> Fault {
        (self.span.clone(), Error::new(message))
    }

    fn take<T>(
        &mut self,
        key: &'static str,
        read: impl FnOnce(Value) -> Result<T, Error>,
    ) -> Result<Option<T>, Fault> {
        self.known.push(key);
        let Some(value) = self.table.remove(key) else {
            return Ok(None);
        };
        let span = value.span();
        read(value.into_inner())
            .map(Some)
            .map_err(|e| (span, e.within(format!("`{key}`"))))
    }

    fn tested<T: DeserializeOwned>(
        &mut self,
        key: &'static str,
        test: Test<T>,
    ) -> Result<Option<T>, Fault> {
        self.take(key, |value| {
            let value: T = value.try_into().map_err(|error| toml_fault(error).1)?;
            test(&value).map(|()| value)
        })
    }

    fn optional<T: DeserializeOwned>(&mut self, key: &'static str) -> Result<Option<T>, Fault> {
        self.tested(key, |_| Ok(()))
    }

    fn needed<T: DeserializeOwned>(
        &mut self,
        key: &'static str,
        test: Test<T>,
    ) -> Result<T, Fault> {
        self.tested(key, test)?
            .ok_or_else(|| self.fault(format!("`{key}` is missing")))
    }

    fn required<T: DeserializeOwned>(&mut self, key: &'static str) -> Result<T, Fault> {
        self.needed(key, |_| Ok(()))
    }

    fn claim(&mut self, id: String) -> Result<Claim, Fault> {
        let assertion = self.assertion()?;
        let dims = self.take("dim", |value| dimensions(&value))?.flatten();
        let given = self.tested("given", |all: &Vec<String>| {
            all.iter().try_for_each(condition)
        })?;
        let statement = Statement {
            dims,
            given: given.unwrap_or_default(),
            assertion,
        };
        statement
            .variables()
            .map_err(|error| (self.span.clone(), error))?;
        let claim = Claim {
            id,
            steps: self
                .take("steps", |value| steps(&value, &statement))?
                .unwrap_or_default(),
            statement,
            place: self.optional("where")?,
            title: self.optional("title")?,
            note: self.optional("note")?,
            corrects: self.optional("corrects")?,
            doubtful_copy: self.optional("doubtful_copy")?.unwrap_or(false),
            expect: self.optional("expect")?,
        };
        if let Some((key, value)) = self.table.first_key_value() {
            let message = format!(
                "unknown key {key:?}; this kind takes {}",
                self.known.join(", ")
            );
            return Err((value.span(), Error::new(message)));
        }
        let statement = &claim.statement;
        let single = || statement.cases().is_some_and(|cases| cases.len() == 1);
        match statement.assertion {
            Assertion::Figure { .. } if !single() => {
                Err(self
                    .fault("a figure is one number: it has no parameters, and one `dim` at most"))
            }
            Assertion::Grid { points, .. } => {
                let fits = |dim: &u32| points.checked_pow(*dim).is_some_and(|n| n <= GRID_POINTS);
                match statement
                    .dims
                    .as_ref()
                    .is_some_and(|dims| dims.iter().all(fits))
                {
                    true if points > 0 => Ok(claim),
                    _ => Err(self.fault(format!(
                        "a grid needs `dim`, and 1 to {GRID_POINTS} points in all"
                    ))),
                }
            }
            _ => Ok(claim),
        }
    }

    fn assertion(&mut self) -> Result<Assertion, Fault> {
        let span = self
            .table
            .get("kind")
            .map_or(self.span.clone(), Spanned::span);
        Ok(match self.required::<String>("kind")?.as_str() {
            "admissible" => Assertion::Admissible {
                model: self.model()?,
                when: self.when()?,
            },
            "spectrum" => Assertion::Spectrum {
                model: self.model()?,
                density: self.needed("density", expression)?,
            },
            "holds" => Assertion::Holds {
                statement: self.needed("statement", condition)?,
            },
            "infimum" => Assertion::Infimum {
                model: self.model()?,
                value: self.needed("value", expression)?,
            },
            "figure" => Assertion::Figure {
                printed: self.needed("printed", |text: &String| Printed::parse(text).map(drop))?,
                of: self.quantity()?,
            },
            "minimum" => match (
                self.tested("at", expression)?,
                self.tested("value", expression)?,
            ) {
                (None, None) => return Err(self.fault("give `at`, `value` or both")),
                (at, value) => Assertion::Minimum {
                    model: self.model()?,
                    at,
                    value,
                },
            },
            "zeros" => Assertion::Zeros {
                model: self.model()?,
                count: self.required("count")?,
            },
            "sign" => Assertion::Sign {
                model: self.model()?,
                is: self.required("is")?,
            },
            "origin" => Assertion::Origin {
                model: self.model()?,
                statement: self.needed("statement", condition)?,
            },
            "limit" => Assertion::Limit {
                of: self.needed("of", expression)?,
                variable: self.needed("variable", variable)?,
                to: Some(self.needed("to", expression)?).filter(|to: &String| to != "infinity"),
                value: self.needed("value", expression)?,
            },
            "grid" => Assertion::Grid {
                model: self.model()?,
                points: self.required("points")?,
                step: self.needed("step", expression)?,
            },
            kind => {
                let message = format!(
                    "unknown kind {kind:?}; the kinds are admissible, spectrum, holds, infimum, \
                     figure, minimum, zeros, sign, origin, limit and grid"
                );
                return Err((span, Error::new(message)));
            }
        })
    }

    fn model(&mut self) -> Result<String, Fault> {
        self.needed("model", isotropic)
    }

    fn when(&mut self) -> Result<Option<(Direction, String)>, Fault> {
        let mut found = None;
        let keys = [
            ("iff", Direction::Iff),
            ("if", Direction::If),
            ("only_if", Direction::OnlyIf),
        ];
        for (key, direction) in keys {
            if let Some(text) = self.tested(key, condition)?
                && found.replace((direction, text)).is_some()
            {
                return Err(self.fault("give one of `iff`, `if` and `only_if` at most"));
            }
        }
        Ok(found)
    }

    fn quantity(&mut self) -> Result<Quantity, Fault> {
        let of: String = self.needed("of", expression)?;
        match (self.tested("model", isotropic)?, of.as_str()) {
            (None, _) => Ok(Quantity::Constant(of)),
            (Some(model), "minimum") => Ok(Quantity::Minimum(model)),
            (Some(model), "argmin") => Ok(Quantity::Argmin(model)),
            (Some(model), "first_zero") => Ok(Quantity::FirstZero(model)),
            _ => Err(self.fault("with `model`, `of` is \"minimum\", \"argmin\" or \"first_zero\"")),
        }
    }
}
