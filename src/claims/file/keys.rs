//! The keys of one claim, and those that every kind has.

use std::collections::BTreeSet;
use std::ops::Range;

use serde::de::DeserializeOwned;
use toml::{Spanned, Value};

use super::definitions::Definitions;
use super::{Claim, Content, Example, Fault, Study, Table, package, toml_fault};
use crate::claims::Consequence;
use crate::formula::Scope;
use crate::proof::claim::{Assertion, GRID_POINTS, Statement};
use crate::search::symbolic::Hint;
use crate::{Error, limits};

const MOST_STEPS: usize = 50;
/// The keys whose texts are formulas, in which `for` puts its functions.
pub(super) const FORMULAS: [&str; 10] = [
    "model",
    "density",
    "statement",
    "given",
    "iff",
    "if",
    "only_if",
    "of",
    "at",
    "value",
];

/// The keys of one claim, taken one by one, so that any left over are unknown.
#[derive(Clone)]
pub(super) struct Keys {
    pub(super) table: Table,
    pub(super) span: Range<usize>,
    known: Vec<&'static str>,
    /// The formulas name arbitrary functions, so they are tested only once those are put in.
    pub(super) is_general: bool,
    /// How the model was read, if it is a package's call.
    reading: Option<String>,
}

type Test<T> = fn(&T) -> Result<(), Error>;

/// Whether r, w and d have a sign depends on the claim's other keys, so either reading will do here.
fn in_some_scope<T>(read: impl Fn(Scope) -> Result<T, Error>) -> Result<(), Error> {
    let signed = read(Scope::default());
    let either = signed.or_else(|error| read(Scope::unsigned()).map_err(|_| error));
    either.map(drop)
}

pub(super) fn expression(text: &impl AsRef<str>) -> Result<(), Error> {
    in_some_scope(|scope| scope.expr(text.as_ref()))
}

pub(super) fn condition(text: &impl AsRef<str>) -> Result<(), Error> {
    in_some_scope(|scope| scope.condition(text.as_ref()))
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
    pub(super) fn new(table: Spanned<Table>) -> Self {
        Self {
            span: table.span(),
            table: table.into_inner(),
            known: Vec::new(),
            is_general: false,
            reading: None,
        }
    }

    pub(super) fn fault(&self, message: impl Into<String>) -> Fault {
        (self.span.clone(), Error::new(message))
    }

    pub(super) fn take<T>(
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

    pub(super) fn tested<T: DeserializeOwned>(
        &mut self,
        key: &'static str,
        test: Test<T>,
    ) -> Result<Option<T>, Fault> {
        let is_tested = !self.is_general;
        self.take(key, |value| {
            let value: T = value.try_into().map_err(|error| toml_fault(error).1)?;
            if is_tested {
                test(&value)?;
            }
            Ok(value)
        })
    }

    pub(super) fn optional<T: DeserializeOwned>(
        &mut self,
        key: &'static str,
    ) -> Result<Option<T>, Fault> {
        self.tested(key, |_| Ok(()))
    }

    pub(super) fn needed<T: DeserializeOwned>(
        &mut self,
        key: &'static str,
        test: Test<T>,
    ) -> Result<T, Fault> {
        self.tested(key, test)?
            .ok_or_else(|| self.fault(format!("`{key}` is missing")))
    }

    pub(super) fn required<T: DeserializeOwned>(&mut self, key: &'static str) -> Result<T, Fault> {
        self.needed(key, |_| Ok(()))
    }

    pub(super) fn claim(&mut self, id: String, studies: &[Study]) -> Result<Claim, Fault> {
        let kind = self
            .table
            .get("kind")
            .and_then(|own| own.get_ref().as_str());
        let mut readings = Vec::new();
        let (content, steps, examples) = if kind == Some("experiment") {
            let experiment = self.experiment(studies)?;
            (Content::Experiment(experiment), Vec::new(), Vec::new())
        } else {
            let all = self.take("for", |value| Definitions::all(&value))?;
            let examples = all.iter().flatten().map(|own| self.example(own));
            let examples: Vec<Example> = examples.collect::<Result<_, _>>()?;
            self.is_general = !examples.is_empty();
            if !self.is_general {
                readings = self.write_out_notation()?;
            }
            let (statement, steps) = self.statement()?;
            (Content::Statement(statement), steps, examples)
        };
        let doubtful_copy = self.optional("doubtful_copy")?.unwrap_or(false);
        let usual = match &content {
            Content::Statement(own) => Consequence::usual(&own.assertion, doubtful_copy),
            Content::Experiment(_) => Consequence::UnreproducedResult,
        };
        readings.extend(self.reading.take());
        let claim = Claim {
            id,
            content,
            steps,
            examples,
            place: self.optional("where")?,
            title: self.optional("title")?,
            note: (self.optional("note")?.into_iter())
                .chain(readings.clone())
                .reduce(|own, reading| format!("{own} {reading}")),
            readings,
            corrects: self.optional("corrects")?,
            doubtful_copy,
            consequence: self.optional("consequence")?.unwrap_or(usual),
            expect: self.optional("expect")?,
        };
        self.finish("this kind").map(|()| claim)
    }

    /// Refuses a key that was not taken.
    pub(super) fn finish(&self, taker: &str) -> Result<(), Fault> {
        let Some((key, value)) = self.table.first_key_value() else {
            return Ok(());
        };
        let message = format!(
            "unknown key {key:?}; {taker} takes {}",
            self.known.join(", ")
        );
        Err((value.span(), Error::new(message)))
    }

    fn example(&self, definitions: &Definitions) -> Result<Example, Fault> {
        let label = definitions.label();
        let named = |(span, error): Fault| (span, error.within(format!("with {label}")));
        let mut keys = self.clone();
        for (key, value) in &mut keys.table {
            if FORMULAS.contains(&key.as_str()) {
                let span = value.span();
                definitions
                    .put_into(value.get_mut())
                    .map_err(|error| named((span, error)))?;
            }
        }
        let (statement, steps) = keys.statement().map_err(named)?;
        if statement == self.clone().general()? {
            return Err(named(
                self.fault("no formula of the claim has a name that `for` defines"),
            ));
        }
        Ok(Example {
            label,
            statement,
            steps,
        })
    }

    fn general(mut self) -> Result<Statement, Fault> {
        self.is_general = true;
        Ok(self.statement()?.0)
    }

    fn statement(&mut self) -> Result<(Statement, Vec<Hint>), Fault> {
        let call = self.write_out_call()?;
        let assertion = self.assertion()?;
        let dims = self.take("dim", |value| dimensions(&value))?.flatten();
        self.reading = call.map(|own| package::reading(&own, dims.as_deref()));
        let given = self.tested("given", |all: &Vec<String>| {
            all.iter().try_for_each(condition)
        })?;
        let statement = Statement {
            dims,
            given: given.unwrap_or_default(),
            assertion,
        };
        if self.is_general {
            self.take("steps", Ok)?;
            return Ok((statement, Vec::new()));
        }
        coherent(&statement).map_err(|error| (self.span.clone(), error))?;
        let steps = self.take("steps", |value| steps(&value, &statement))?;
        Ok((statement, steps.unwrap_or_default()))
    }
}

/// What the keys must meet together.
fn coherent(statement: &Statement) -> Result<(), Error> {
    statement.variables()?;
    let lowest = statement.assertion.lowest_dimension();
    if let Some(dim) = statement.dims.iter().flatten().find(|dim| **dim < lowest) {
        return Err(Error::new(format!("there is no `x{lowest}` in R^{dim}")));
    }
    match statement.assertion {
        Assertion::Figure { .. } if statement.cases().is_none_or(|cases| cases.len() != 1) => Err(
            Error::new("a figure is one number: it has no parameters, and one `dim` at most"),
        ),
        Assertion::Grid { points, .. } => {
            let fits = |dim: &u32| points.checked_pow(*dim).is_some_and(|n| n <= GRID_POINTS);
            match statement.dims.as_ref() {
                Some(dims) if points > 0 && dims.iter().all(fits) => Ok(()),
                _ => Err(Error::new(format!(
                    "a grid needs `dim`, and 1 to {GRID_POINTS} points in all"
                ))),
            }
        }
        _ => Ok(()),
    }
}
