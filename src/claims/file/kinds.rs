//! The keys of each kind of claim.

use toml::Spanned;

use super::Fault;
use super::keys::{Keys, condition, expression};
use crate::proof::claim::{
    Assertion, Direction, NEVER, Printed, Quantity, require_isotropy, require_name,
};
use crate::{Error, Formula};

fn isotropic(text: &impl AsRef<str>) -> Result<(), Error> {
    expression(text)?;
    require_isotropy(&Formula::strict(text.as_ref())?)
}

impl Keys {
    pub(super) fn assertion(&mut self) -> Result<Assertion, Fault> {
        let span = self
            .table
            .get("kind")
            .map_or(self.span.clone(), Spanned::span);
        Ok(match self.required::<String>("kind")?.as_str() {
            "admissible" => Assertion::Admissible {
                model: self.needed("model", expression)?,
                when: self.when()?,
                variogram: self.optional("variogram")?.unwrap_or(false),
            },
            "spectrum" => Assertion::Spectrum {
                model: self.needed("model", expression)?,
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
                variable: self.needed("variable", require_name)?,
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
                     figure, minimum, zeros, sign, origin, limit, grid and experiment"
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
        match (self.optional("valid")?, found) {
            (Some(false), None) => Ok(Some((Direction::OnlyIf, NEVER.into()))),
            (Some(false), Some(_)) => {
                Err(self.fault("with `valid = false`, put the condition in `given`"))
            }
            (_, found) => Ok(found),
        }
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
