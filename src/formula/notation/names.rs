//! Which names stand for the lag or a constant, though they are not spelled so.
//!
//! Names are case-sensitive, and one that has a value is always a parameter.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::ambiguity::may_be_lag;
use super::characters::spells_letter;
use super::frame::Frame;
use super::functions;
use super::token::{Dialect, is_symbol};
use super::tree::{Head, Tree};
use crate::Error;
use crate::formula::Axis;

/// What a name of the formula language stands for.
fn meaning(name: &str) -> &'static str {
    match name {
        "r" => "the distance",
        "t" => "the time lag",
        "d" => "the dimension",
        "pi" => "the constant",
        "e" => "the base of exp",
        "i" => "the imaginary unit",
        _ => "the coordinate",
    }
}

pub(super) struct Names<'a> {
    /// Each name, and where it first stands.
    all: BTreeMap<&'a str, Range<usize>>,
    parameters: BTreeSet<&'a str>,
    /// What the head calls the distance.
    distance: Option<&'a str>,
    /// The names that are read as others for want of a value.
    pub(super) guesses: BTreeMap<&'a str, String>,
}

impl<'a> Names<'a> {
    /// `parameters` are known to be such.
    pub(super) fn new(
        text: &str,
        tree: &'a Tree,
        frame: &'a Frame,
        dialect: Dialect,
        parameters: &'a BTreeSet<String>,
        is_model: bool,
    ) -> Result<Self, Error> {
        let (mut all, mut raises_e) = (BTreeMap::new(), false);
        tree.visit(&mut |part| match (&part.head, &part.parts[..]) {
            (Head::Name(name), _) => drop(all.entry(name.as_str()).or_insert(part.span.clone())),
            (Head::Power, [base, exponent]) if base.name() == Some("E") => {
                raises_e = raises_e || exponent.has_name(may_be_lag);
            }
            _ => {}
        });
        let distance = frame.distance(text)?.filter(|name| all.contains_key(name));
        if let (Some(distance), Some(span)) = (distance.filter(|own| *own != "r"), all.get("r")) {
            let message = format!(
                "the head makes `{distance}` the distance, so this `r` would be a parameter; give it another name"
            );
            return Err(Error::at(message, text, span.clone()));
        }
        let declared = frame
            .arguments
            .iter()
            .map(|own| &own.0)
            .filter(|own| !may_be_lag(own) || *own == "R");
        let mut names = Self {
            all,
            parameters: parameters
                .iter()
                .chain(declared)
                .map(String::as_str)
                .collect(),
            distance,
            guesses: BTreeMap::new(),
        };
        names.guess(dialect, raises_e, is_model);
        Ok(names)
    }

    fn is_open(&self, name: &str) -> bool {
        self.all.contains_key(name)
            && !self.parameters.contains(name)
            && self.distance != Some(name)
    }

    fn has_distance(&self) -> bool {
        self.distance.is_some()
            || self.all.contains_key("r")
            || self.is_open("h")
            || self.is_open("x")
    }

    /// Whether the formula has the time lag or a coordinate.
    fn has_signed_lag(&self) -> bool {
        let is_signed =
            |name: &&str| Axis::named(self.clean(name)).is_some_and(|own| own != Axis::Distance);
        self.all.keys().any(is_signed)
    }

    fn guess(&mut self, dialect: Dialect, raises_e: bool, is_model: bool) {
        let open: Vec<&str> = self
            .all
            .keys()
            .copied()
            .filter(|name| self.is_open(name))
            .collect();
        let has_distance = self.has_distance();
        let is_typed = !dialect.tex && !dialect.typeset;
        for name in &open {
            let small = name.to_ascii_lowercase();
            let coordinate = small.replacen("x_", "x", 1);
            let is_coordinate = matches!(Axis::named(&coordinate), Some(Axis::Coordinate(_)))
                && (dialect.capitals
                    || name.starts_with("x_")
                        && !self.all.contains_key("x")
                        && !(is_typed && has_distance));
            let clean = match *name {
                "Pi" | "PI" => small,
                "E" if raises_e || dialect.mathematica => small,
                "I" if dialect.mathematica => small,
                "E" | "T" | "D" if dialect.capitals => small,
                _ if is_coordinate => coordinate,
                _ => continue,
            };
            if !self.all.contains_key(clean.as_str()) {
                self.guesses.insert(name, clean);
            }
        }
        // Only a model in a signed lag can be complex.
        let is_signed = self.has_signed_lag();
        for name in ["I", "im"] {
            if is_signed && self.is_open(name) && !self.all.contains_key("i") {
                self.guesses.insert(name, "i".into());
            }
        }
        let capitals: Vec<&str> = ["R", "H", "X"]
            .into_iter()
            .filter(|name| self.is_open(name))
            .collect();
        let is_clear = dialect.capitals || is_model && capitals.len() == 1 && !is_signed;
        if let Some(name) = capitals.first().filter(|_| is_clear && !has_distance) {
            self.guesses.insert(name, "r".into());
        }
    }

    /// The name in the formula language.
    pub(super) fn clean<'b>(&'b self, name: &'b str) -> &'b str {
        match self.guesses.get(name) {
            _ if self.distance == Some(name) => "r",
            Some(clean) => clean,
            None => name,
        }
    }

    /// Whether a name of the formula language is a variable of the lag in this formula.
    pub(super) fn is_lag(&self, clean: &str) -> bool {
        let has_r = self.distance.is_some() || self.all.contains_key("r");
        let alias = ["h", "x"]
            .into_iter()
            .find(|name| !has_r && self.is_open(name));
        Axis::named(clean).is_some() || alias == Some(clean)
    }

    /// The names that might be read otherwise, or make others be, if they had a value.
    pub(super) fn undecided(&self) -> BTreeSet<String> {
        let rivals = ["R", "H", "X", "h", "x"]
            .into_iter()
            .filter(|name| self.is_open(name));
        rivals
            .chain(self.guesses.keys().copied())
            .map(String::from)
            .collect()
    }

    /// Whether the text has a lag as it is written, with no name guessed at.
    pub(super) fn has_written_lag(&self) -> bool {
        self.all.keys().any(|name| self.is_lag(name))
    }

    /// Refuses `x_1 - x_2`, in which a kernel's two points look like two coordinates of the lag.
    pub(super) fn refuse_two_points(
        &self,
        text: &str,
        tree: &Tree,
        is_plain: bool,
    ) -> Result<(), Error> {
        let is_point = |part: &Tree| {
            part.name().is_some_and(|name| {
                (!is_plain || name.contains('_')) && ["x1", "x2"].contains(&self.clean(name))
            })
        };
        let (mut differences, mut points) = (Vec::new(), 0);
        tree.visit(&mut |part| {
            points += usize::from(is_point(part));
            if matches!(&part.head, Head::Sum(signs) if signs == &[false, true])
                && part.parts.iter().all(is_point)
            {
                differences.push(part.span.clone());
            }
        });
        match differences
            .first()
            .filter(|_| points == 2 * differences.len())
        {
            Some(span) => Err(Error::at(
                "these may be two points or two coordinates of the lag; write r for the distance of two points, or x1 and x2 in the formula language alone",
                text,
                span.clone(),
            )),
            None => Ok(()),
        }
    }

    /// Refuses `h - v t`, in which `h` has a sign, as the distance has not.
    pub(super) fn refuse_drift(&self, text: &str, tree: &Tree) -> Result<(), Error> {
        let is_distance = |term: &Tree| {
            let clean = term
                .unsigned()
                .name()
                .filter(|name| *name != "r")
                .map(|name| self.clean(name));
            clean.is_some_and(|name| ["r", "h", "x"].contains(&name) && self.is_lag(name))
        };
        let is_time = |part: &Tree| {
            part.unsigned()
                .name()
                .is_some_and(|name| self.clean(name) == "t")
        };
        let is_drift = |term: &Tree| {
            is_time(term) || matches!(term.head, Head::Product(_)) && term.parts.iter().any(is_time)
        };
        let mut found = None;
        tree.visit(&mut |part| {
            if matches!(part.head, Head::Sum(_))
                && part.parts.iter().any(is_distance)
                && part.parts.iter().any(is_drift)
            {
                found = Some(part.span.clone());
            }
        });
        let message = "here the lag in space may have a sign; write x1 for a coordinate of the lag, or r for the distance";
        found.map_or(Ok(()), |span| Err(Error::at(message, text, span)))
    }

    /// Refuses what would give a verdict on a formula that was hardly meant.
    pub(super) fn refuse_unlikely(&self, text: &str, may_lose_scripts: bool) -> Result<(), Error> {
        let has_lag = self.all.keys().any(|name| self.is_lag(self.clean(name)));
        if let Some((_, span)) = self
            .all
            .iter()
            .find(|(name, _)| !has_lag && self.clean(name) == "d")
        {
            let message =
                "`d` is the dimension, and the formula has no lag; write r for the distance";
            return Err(Error::at(message, text, span.clone()));
        }
        let has_first = self.all.keys().any(|name| self.clean(name) == "x1");
        let is_flat = |name: &str| matches!(Axis::named(name), Some(Axis::Coordinate(_)));
        match self.all.iter().find(|(name, _)| is_flat(name)) {
            Some((name, span)) if may_lose_scripts && !has_first => {
                let index = &name[1..];
                let message = format!(
                    "`{name}` may be a power whose superscript was lost, or a coordinate of the lag; write `x^{index}` or `x_{{{index}}}`"
                );
                Err(Error::at(message, text, span.clone()))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn notes(&self, frame: &Frame) -> Vec<String> {
        let renamed = self.distance.filter(|name| *name != "r");
        let renamed = renamed.map(|name| format!("`{name}` is the distance r, as the head says"));
        let fixed = frame.arguments.iter().map(|own| own.0.as_str());
        let fixed = fixed.filter(|name| ["t", "d"].contains(name) && self.distance != Some(name));
        let guesses = self.guesses.iter().filter(|(name, _)| !name.contains('_'));
        (renamed.into_iter())
            .chain(fixed.map(|name| format!("`{name}` is {}, as in every formula", meaning(name))))
            .chain(guesses.map(|(name, clean)| {
                format!(
                    "`{name}` has no value, so it is read as {} {clean}",
                    meaning(clean)
                )
            }))
            .collect()
    }
}

/// What the user may have meant by `name`, if it was not meant as a parameter.
pub(in crate::formula) fn other_reading(name: &str) -> Option<String> {
    let small = name.to_ascii_lowercase();
    let fixed = match small.as_str() {
        "h" | "x" | "dist" | "distance" | "lag" => "r".into(),
        _ => small.replacen("x_", "x", 1),
    };
    if name != "h"
        && name != "x"
        && (Axis::named(&fixed).is_some() || ["d", "e", "i"].contains(&fixed.as_str()))
    {
        return Some(format!("write `{fixed}` for {}", meaning(&fixed)));
    }
    let stem = name.trim_end_matches(|own: char| own.is_ascii_digit());
    let digits = &name[stem.len()..];
    if !["", "0", "1"].contains(&digits) && (may_be_lag(stem) || ["pi", "sigma"].contains(&stem)) {
        return Some(format!("write `{stem}^{digits}` if a superscript was lost"));
    }
    let (front, last) = name.split_at_checked(name.len().checked_sub(1)?)?;
    let function = front.trim_end_matches(|own: char| own.is_ascii_digit());
    if may_be_lag(last) && functions::takes_bare_argument(function) {
        let factor = &front[function.len()..];
        let times = if factor.is_empty() { "" } else { "*" };
        return Some(format!(
            "write `{function}({factor}{times}{last})` for a call"
        ));
    }
    let has_variable = may_be_lag(last)
        || last == "e" && front.len() == 1
        || may_be_lag(front) && last.chars().all(char::is_alphabetic);
    let is_product = has_variable
        && !front.is_empty()
        && is_symbol(front)
        && !front.ends_with('_')
        && !spells_letter(name);
    is_product.then(|| format!("write `{front}*{last}` for a product"))
}
