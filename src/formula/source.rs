//! A formula as the user wrote it, with the values of its parameters.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use super::lower::Lowering;
use super::notation;
use super::packages::{self, Translation};
use super::pasted::{self, Reading};
use super::syntax::{Ast, Syntax, parse};
use super::{Axis, Expr, Field, Operation, Scope, Symbol};
use crate::{Error, limits};

const MOST_OPERATIONS: usize = 16;

/// A parsed formula, and the values given to its parameters.
///
/// ```
/// let model = bochner::Formula::parse("exp(-r/a) * cos(b*r)")?.set("a", "2.5")?;
/// assert_eq!(model.parameters(), ["b"]);
/// # Ok::<(), bochner::Error>(())
/// ```
///
/// Text may be nested 200 deep. In an unoptimised build, reading that takes 4 MiB of stack, which
/// is more than a spawned thread has by default.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Formula {
    /// The text as it was given.
    text: String,
    /// The same in the formula language. It alone decides what the formula means.
    clean: String,
    /// Sentences on how the text was read.
    notes: Vec<String>,
    ast: Ast,
    /// Each name in the text, and where it first stands.
    names: BTreeMap<String, Range<usize>>,
    values: BTreeMap<String, (String, Expr)>,
    role: Role,
    /// For the covariance of a package's model, that model's variogram.
    variogram: Option<Box<Formula>>,
    /// The dimension that a package's call states.
    stated_dim: Option<u32>,
    /// With this, `ast` points into `text`, and without it into `clean`.
    pub(super) reading: Option<Reading>,
}

/// What a formula is meant to be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Role {
    #[default]
    Covariance,
    /// Its value at lag 0 is taken as 0, so a constant term is a nugget.
    Variogram,
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Role::Covariance => "covariance",
            Role::Variogram => "variogram",
        })
    }
}

/// Whether `name` is the time lag or a coordinate of the lag.
fn is_lag(name: &str) -> bool {
    Axis::named(name).is_some_and(|axis| axis != Axis::Distance)
}

fn is_reserved(name: &str) -> bool {
    matches!(name, "pi" | "e" | "i" | "r" | "d") || is_lag(name)
}

impl Formula {
    /// Parses `text`. Numbers are exact: `0.1` is one tenth.
    ///
    /// The text may be pasted from a PDF, LaTeX, Python, R or Mathematica. One that can be read in
    /// two ways is an error, which shows both.
    ///
    /// ```
    /// let model = bochner::Formula::parse(r"\frac{2}{(r^2+4)^{3/2}}")?;
    /// assert_eq!(model.clean_text(), "2/(r^2 + 4)^(3/2)");
    /// assert!(bochner::Formula::parse("exp(-1/2r)").is_err());
    /// # Ok::<(), bochner::Error>(())
    /// ```
    pub fn parse(text: &str) -> Result<Self, Error> {
        if let Some(model) = Self::of_call(text)? {
            return Ok(model);
        }
        Self::pasted(text, BTreeSet::new())
    }

    /// The formula in any notation, in which the names `declared` are parameters.
    fn pasted(text: &str, declared: BTreeSet<String>) -> Result<Self, Error> {
        let read = notation::model(text, &declared)?;
        Ok(Self {
            text: text.into(),
            notes: read.notes,
            reading: Some(Reading {
                doubts: read.doubts,
                declared,
            }),
            ..Self::of_ast(&read.clean, read.ast)
        })
    }

    /// The same text, with `name` known to be a parameter: `R` is then no longer read as `r`.
    pub(super) fn declare(mut self, name: &str) -> Result<Self, Error> {
        let Some(reading) = &mut self.reading else {
            return Ok(self);
        };
        if !reading.declared.insert(name.into()) || !reading.doubts.names.contains(name) {
            return Ok(self);
        }
        let again = Self::pasted(&self.text, reading.declared.clone())?;
        Ok(Self {
            values: self.values,
            role: self.role,
            ..again
        })
    }

    /// A package's model: its covariance if it has one, and otherwise its variogram.
    fn of_package(given: &str, model: &Translation) -> Result<Self, Error> {
        let read = |clean: &str, role| {
            Ok::<_, Error>(Self {
                stated_dim: model.dim,
                ..Self::translated(given, clean, role, model.notes(role))?
            })
        };
        let variogram = read(&model.variogram, Role::Variogram)?;
        Ok(match &model.covariance {
            Some(clean) => Self {
                variogram: Some(variogram.into()),
                ..read(clean, Role::Covariance)?
            },
            None => variogram,
        })
    }

    /// The formula `clean`, which the user wrote as `given`. Errors point into `clean`.
    pub(super) fn translated(
        given: &str,
        clean: &str,
        role: Role,
        notes: Vec<String>,
    ) -> Result<Self, Error> {
        Ok(Self {
            text: given.into(),
            notes,
            role,
            ..Self::strict(clean)?
        })
    }

    /// Parses the formula language alone, as certificates hold it.
    pub(crate) fn strict(text: &str) -> Result<Self, Error> {
        Ok(Self::of_ast(text, parse(text)?))
    }

    fn of_ast(text: &str, ast: Ast) -> Self {
        let mut names = BTreeMap::new();
        ast.visit(&mut |part| {
            if let Syntax::Name(name) = &part.syntax {
                names
                    .entry(name.clone())
                    .or_insert_with(|| part.span.clone());
            }
        });
        Self {
            text: text.into(),
            clean: text.into(),
            notes: Vec::new(),
            ast,
            names,
            values: BTreeMap::new(),
            role: Role::default(),
            variogram: None,
            stated_dim: None,
            reading: None,
        }
    }

    /// The same formula, read as a variogram. Its value at lag 0 is then taken as 0.
    /// A model of gstat or GSTools becomes the variogram that the package gives it.
    #[must_use]
    pub fn into_variogram(mut self) -> Self {
        self.role = Role::Variogram;
        match self.variogram.take() {
            Some(own) => Self {
                values: self.values,
                ..*own
            },
            None => self,
        }
    }

    /// The model that `text` builds, if it is a call of gstat or GSTools.
    pub(crate) fn of_call(text: &str) -> Result<Option<Self>, Error> {
        let model = packages::translate(text)?;
        model.map(|own| Self::of_package(text, &own)).transpose()
    }

    pub(crate) fn stated_dim(&self) -> Option<u32> {
        self.stated_dim
    }

    /// A warning, where a package's call states another dimension than `dim`.
    pub(crate) fn dimension_note(&self, dim: u32) -> Option<String> {
        let own = self.stated_dim.filter(|own| *own != dim)?;
        Some(format!(
            "the package uses this model in R^{own}, and this result is for the same formula in \
             R^{dim}; for the model as it is used, give --dim {own}"
        ))
    }

    pub(crate) fn role(&self) -> Role {
        self.role
    }

    /// Whether this is a covariance in r alone, to which [`Self::model`] applies.
    pub(crate) fn is_isotropic_covariance(&self) -> bool {
        self.role == Role::Covariance && !self.names().any(is_lag)
    }

    /// Gives the parameter `name` a value, which is any formula without names, such as `sqrt(3)`.
    /// Both may be written in any notation: `set("α", "π/2")`.
    pub fn set(self, name: &str, value: &str) -> Result<Self, Error> {
        let (formula, name) = self.with_parameter(name)?;
        formula.assign_read(&name, || pasted::constant(value))
    }

    /// As [`Self::set`], in the formula language alone.
    pub(crate) fn assign(self, name: &str, value: &str) -> Result<Self, Error> {
        self.assign_read(name, || Ok((value.into(), Expr::constant(value)?)))
    }

    fn assign_read(
        mut self,
        name: &str,
        read: impl FnOnce() -> Result<(String, Expr), Error>,
    ) -> Result<Self, Error> {
        if is_reserved(name) {
            return Err(Error::new(format!(
                "`{name}` has a fixed meaning and cannot be set"
            )));
        }
        if !self.names.contains_key(name) {
            let mut longer = self.names().filter(|own| own.starts_with(name));
            let advice = longer.find_map(|own| {
                Some(format!(
                    "; it has `{own}`, so {}",
                    notation::other_reading(own)?
                ))
            });
            return Err(Error::new(format!(
                "the formula has no parameter `{name}`{}",
                advice.unwrap_or_default()
            )));
        }
        let (value, exact) = read().map_err(|e| e.within(format!("the value of {name}")))?;
        self.values
            .insert(name.into(), (value.trim().into(), exact));
        Ok(self)
    }

    /// The same formula with any expression for a parameter that it has.
    pub(crate) fn with(&self, name: &str, value: Expr) -> Self {
        let mut formula = self.clone();
        formula
            .values
            .insert(name.into(), (value.to_string(), value));
        formula
    }

    /// The text as it was given.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The formula in the formula language, whatever notation it was given in.
    pub fn clean_text(&self) -> &str {
        &self.clean
    }

    /// The clean text, where it differs from the text that was given.
    pub(crate) fn read_as(&self) -> Option<&str> {
        (self.clean != self.text).then_some(&self.clean)
    }

    /// Sentences on how the text was read.
    pub(crate) fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The parameters that have no value yet, in alphabetical order.
    pub fn parameters(&self) -> Vec<&str> {
        let alias = self.distance_alias();
        let names = self.names.keys().map(String::as_str);
        names
            .filter(|name| self.is_unset(name) && Some(*name) != alias)
            .collect()
    }

    /// `h` or `x`, where the formula has no `r` and that name is read as the distance.
    pub fn distance_alias(&self) -> Option<&'static str> {
        let alias = ["h", "x"]
            .into_iter()
            .find(|name| self.mentions(name) && self.is_unset(name));
        alias.filter(|_| !self.mentions("r"))
    }

    fn is_unset(&self, name: &str) -> bool {
        !is_reserved(name) && !self.values.contains_key(name)
    }

    /// Every name in the text, constants and variables too.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.names.keys().map(String::as_str)
    }

    pub(crate) fn calls(&self, function: &str) -> bool {
        (self.ast).any(&|part| matches!(part, Syntax::Call(name, _) if name == function))
    }

    pub(crate) fn mentions(&self, name: &str) -> bool {
        self.names.contains_key(name)
    }

    /// Each parameter that was set, with the text of its value.
    pub(crate) fn values(&self) -> impl Iterator<Item = (&str, &str)> {
        self.values
            .iter()
            .map(|(name, (text, _))| (name.as_str(), text.as_str()))
    }

    /// `scope`, with the parameters' values added.
    fn completed(&self, mut scope: Scope) -> Scope {
        for (name, (_, value)) in &self.values {
            scope = scope.with(name, value.clone());
        }
        if let Some(alias) = self.distance_alias() {
            scope = scope.with(alias, Symbol::r().expr());
        }
        // A model has no frequency in it.
        scope.with_parameter("w")
    }

    /// The expression, with the parameters' values added to `scope`.
    pub(crate) fn lower(&self, scope: Scope) -> Result<Expr, Error> {
        self.settled()?;
        Lowering {
            text: self.source(),
            scope: &self.completed(scope),
        }
        .expr(&self.ast)
    }

    /// Whether the formula, as it was written, is proved to be defined at almost every lag in `dim`
    /// dimensions (`None`: in all). One that seems to be undefined on a whole range is an error, and
    /// so is one whose simplified form may be another function.
    pub(crate) fn is_defined(&self, dim: Option<u32>) -> Result<bool, Error> {
        let values = dim.map(|dim| ("d".to_owned(), Expr::int(dim.into())));
        let lowering = Lowering {
            text: self.source(),
            scope: &self.completed(Scope::from_iter(values)),
        };
        lowering.admits(&self.ast, dim)
    }

    /// The first few uses of operators, outermost first.
    fn operations(&self, scope: Scope) -> Vec<Operation> {
        let lowering = Lowering {
            text: self.source(),
            scope: &self.completed(scope),
        };
        let mut found = Vec::new();
        self.ast.visit(&mut |part| match &part.syntax {
            Syntax::Call(name, args)
                if matches!(name.as_str(), "diff" | "window" | "second_difference")
                    && found.len() < MOST_OPERATIONS =>
            {
                found.extend(lowering.operation(name, args, part).ok())
            }
            _ => {}
        });
        found
    }

    /// The lowest dimension that has all the coordinates in the formula.
    pub(crate) fn lowest_dimension(&self) -> u32 {
        let index = |name| match Axis::named(name)? {
            Axis::Coordinate(index) => Some(index),
            _ => None,
        };
        self.names().filter_map(index).max().unwrap_or(1)
    }

    /// The text that errors point into.
    fn source(&self) -> &str {
        match self.reading {
            Some(_) => &self.text,
            None => &self.clean,
        }
    }

    /// An error that points at the first place of a name.
    fn at(&self, name: &str, message: String) -> Error {
        Error::at(message, self.source(), self.names[name].clone())
    }

    /// The model in dimension `dim`, as a function of the whole lag.
    pub(crate) fn field(&self, dim: u32) -> Result<Field, Error> {
        let dim = limits::dimension(dim)?;
        let scope = Scope::default().with("d", Expr::int(dim.into()));
        let model = self.lower(scope.clone())?;
        let unset = self.parameters().into_iter();
        if let Some(name) = unset.min_by_key(|name| self.names[*name].start) {
            let other =
                notation::other_reading(name).map_or(String::new(), |own| format!(", or {own}"));
            let message = format!("`{name}` has no value; give one with --set {name}=VALUE{other}");
            return Err(self.at(name, message));
        }
        let is_beyond =
            |name: &&str| matches!(Axis::named(name), Some(Axis::Coordinate(k)) if k > dim);
        match self.names().find(is_beyond) {
            Some(name) => {
                let hint = self.stated_dim.map_or(String::new(), |own| {
                    format!("; the call is for R^{own}, so give it dim={dim}")
                });
                Err(self.at(name, format!("there is no `{name}` in R^{dim}{hint}")))
            }
            None => self.is_defined(Some(dim)).and(Ok(Field {
                operations: self.operations(scope),
                ..Field::new(&model, dim)?
            })),
        }
    }

    /// The covariance in dimension `dim`, as a function of r alone.
    pub(crate) fn model(&self, dim: u32) -> Result<Expr, Error> {
        if let Some(name) = self.names().find(|name| is_lag(name)) {
            let message = format!(
                "this needs a function of the distance r alone, and the formula has `{name}`"
            );
            return Err(self.at(name, message));
        }
        match self.role {
            Role::Covariance => Ok(self.field(dim)?.expr),
            Role::Variogram => Err(Error::new("this needs a covariance, not a variogram")),
        }
    }
}

impl FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text)
    }
}

impl fmt::Display for Formula {
    /// The text, then the values: `exp(-r/a) with a = 2`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text.trim())?;
        for (index, (name, value)) in self.values().enumerate() {
            write!(
                f,
                "{} {name} = {value}",
                if index == 0 { " with" } else { "," }
            )?;
        }
        Ok(())
    }
}
