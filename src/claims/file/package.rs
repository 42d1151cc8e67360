//! Claims whose model is a call of gstat or GSTools.

use toml::{Spanned, Value};

use super::Fault;
use super::keys::Keys;
use crate::formula::Role;
use crate::{Error, Formula};

impl Keys {
    /// Replaces a call under `model` by its formula, which is what a statement and its proof hold.
    pub(super) fn write_out_call(&mut self) -> Result<Option<Formula>, Fault> {
        let value = |key| self.table.get(key).map(Spanned::get_ref);
        let text = value("model").and_then(Value::as_str);
        let Some(text) = text.filter(|_| !self.is_general) else {
            return Ok(None);
        };
        let span = self.table["model"].span();
        let placed = |error: Error| (span.clone(), error.within("`model`"));
        let Some(mut model) = Formula::of_call(text).map_err(placed)? else {
            return Ok(None);
        };
        let asked = value("variogram").and_then(Value::as_bool);
        if asked == Some(true) {
            model = model.into_variogram();
        }
        if model.role() == Role::Variogram {
            if asked == Some(false) || value("kind").and_then(Value::as_str) != Some("admissible") {
                let why = "this claim is about a covariance, and the model is a variogram";
                return Err(placed(Error::new(why)));
            }
            let yes = Spanned::new(span.clone(), true.into());
            self.table.entry("variogram".into()).or_insert(yes);
        }
        let clean = Spanned::new(span, model.clean_text().into());
        self.table.insert("model".into(), clean);
        Ok(Some(model))
    }
}

/// A sentence on how the call was read, for a claim in these dimensions.
pub(super) fn reading(model: &Formula, dims: Option<&[u32]>) -> String {
    let elsewhere = (model.stated_dim()).filter(|own| dims != Some(&[*own]));
    let elsewhere = elsewhere.map(|own| format!("the package uses this model in R^{own}"));
    let notes: Vec<_> = model.notes().iter().cloned().chain(elsewhere).collect();
    format!(
        "The model is read from {}: {}.",
        model.text().trim(),
        notes.join("; ")
    )
}
