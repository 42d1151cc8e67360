//! Claims whose formulas are pasted from a paper or a program.

use toml::Value;

use super::Fault;
use super::keys::{FORMULAS, Keys};
use crate::formula::{clean_beside, notation};
use crate::{Error, Formula};

/// The keys beside `FORMULAS` whose texts have the claim's names.
const OTHERS: [&str; 4] = ["variable", "to", "step", "steps"];
/// What papers call the frequency. Here each would be one more parameter.
const FREQUENCIES: [&str; 6] = ["omega", "W", "k", "xi", "lambda", "u"];

/// The texts of a value, within lists and tables too.
fn texts(value: &mut Value) -> Vec<&mut String> {
    match value {
        Value::String(text) => vec![text],
        Value::Array(all) => all.iter_mut().flat_map(texts).collect(),
        Value::Table(all) => all.iter_mut().flat_map(|own| texts(own.1)).collect(),
        _ => Vec::new(),
    }
}

/// The texts of a key, each with the number of its item in the key's list.
fn numbered_texts(value: &mut Value) -> Vec<(usize, &mut String)> {
    let items = match value {
        Value::Array(all) => &mut all[..],
        single => std::slice::from_mut(single),
    };
    let numbered = (1..).zip(items);
    numbered
        .flat_map(|(number, item)| texts(item).into_iter().map(move |text| (number, text)))
        .collect()
}

fn model(text: &str, is_variogram: bool) -> Result<Formula, Error> {
    let formula = match notation::is_clean(text) {
        true => Formula::strict(text)?,
        false => Formula::parse(text)?,
    };
    let formula = if is_variogram {
        formula.into_variogram()
    } else {
        formula
    };
    formula.settled().map(|()| formula)
}

fn refuse_other_frequency(density: &str, model: &Formula) -> Result<(), Error> {
    let density = Formula::strict(density)?;
    let is_stray = |name: &&str| density.mentions(name) && !model.mentions(name);
    match FREQUENCIES.into_iter().find(is_stray) {
        Some(name) => Err(Error::new(format!(
            "the model has no `{name}`; write w for the frequency"
        ))),
        None => Ok(()),
    }
}

impl Keys {
    /// Replaces each pasted formula by its clean text, which is what a statement and its proof
    /// hold. The sentences say what was replaced. A claim in the formula language stays as it is.
    pub(super) fn write_out_notation(&mut self) -> Result<Vec<String>, Fault> {
        let value = |key| self.table.get(key).map(|own| own.get_ref());
        let is_variogram = value("variogram").and_then(Value::as_bool) == Some(true);
        let model = value("model")
            .and_then(Value::as_str)
            .map(|text| model(text, is_variogram));
        let model = (model.transpose())
            .map_err(|error| (self.table["model"].span(), error.within("`model`")))?;
        let is_pasted = model.as_ref().is_some_and(|own| own.read_as().is_some());
        let mut sentences = Vec::new();
        for (key, value) in &mut self.table {
            let (key, span) = (key.as_str(), value.span());
            if !FORMULAS.contains(&key) && !OTHERS.contains(&key) {
                continue;
            }
            for (number, text) in numbered_texts(value.get_mut()) {
                let place = match key {
                    "steps" => format!("`steps`: step {number}"),
                    _ => format!("`{key}`"),
                };
                let placed = |error: Error| (span.clone(), error.within(&place));
                let (clean, notes) = match &model {
                    // A package's call is written out with the statement.
                    Some(_)
                        if key == "model" && Formula::of_call(text).map_err(placed)?.is_some() =>
                    {
                        continue;
                    }
                    Some(model) if key == "model" => (model.clean_text().into(), model.notes()),
                    _ if !is_pasted && notation::is_clean(text) => continue,
                    _ => (clean_beside(model.as_ref(), text).map_err(placed)?, &[][..]),
                };
                if let Some(model) = model.as_ref().filter(|_| key == "density") {
                    refuse_other_frequency(&clean, model).map_err(placed)?;
                }
                if clean != *text {
                    let notes: String = notes.iter().flat_map(|note| ["; ", note]).collect();
                    sentences.push(format!(
                        "The text {} is read as {clean}{notes}.",
                        text.trim()
                    ));
                    *text = clean;
                }
            }
        }
        Ok(sentences)
    }
}
