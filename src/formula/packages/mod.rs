//! Models as gstat and GSTools write them, translated into the formula language.

mod call;
mod distance;
mod gstat;
mod gstools;
mod reader;
mod text;
mod token;

#[cfg(test)]
mod tests;

use call::{Kind, Node};
use reader::Reader;
use token::{Lexeme, Token};

use super::Role;
use crate::Error;
use crate::limits::FORMULA_BYTES;

/// A package's model in the formula language.
#[derive(Debug)]
pub(super) struct Translation {
    /// The sill less the variogram, where there is a sill.
    pub(super) covariance: Option<String>,
    pub(super) variogram: String,
    /// The dimension of space, where the call fixes one.
    pub(super) dim: Option<u32>,
    package: Package,
    notes: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Package {
    Gstat,
    Gstools,
}

/// One structure of a nested model.
struct Term {
    weight: String,
    shape: Shape,
}

enum Shape {
    Correlation(String),
    /// A variogram that has no sill.
    Unbounded(String),
}

/// `None` if the text calls no model of a package.
pub(super) fn translate(text: &str) -> Result<Option<Translation>, Error> {
    if text.len() > FORMULA_BYTES {
        return Ok(None);
    }
    let tokens = token::split(text);
    let Some(package) = Package::called_in(&tokens) else {
        return Ok(None);
    };
    let tree = call::parse(text, &tokens)?;
    let mut reader = Reader::new(text);
    let (terms, dim) = match package {
        Package::Gstat => (gstat::terms(&mut reader, &tree)?, None),
        Package::Gstools => {
            gstools::refuse_namesake(&reader, &tokens)?;
            gstools::terms(&mut reader, &tree)?
        }
    };
    let covariance = terms.iter().map(Term::covariance);
    let translation = Translation {
        covariance: covariance.collect::<Option<Vec<_>>>().map(text::sum),
        variogram: text::sum(terms.iter().map(Term::variogram)),
        dim,
        package,
        notes: reader.into_notes(),
    };
    match translation.variogram.len() > FORMULA_BYTES {
        true => Err(text::too_long()),
        false => Ok(Some(translation)),
    }
}

impl Translation {
    /// Sentences on how the call was read, when it is taken in this role.
    pub(super) fn notes(&self, role: Role) -> Vec<String> {
        let package = self.package.name();
        let reading = match (role, &self.covariance) {
            (Role::Covariance, _) => {
                format!(
                    "this is the covariance of the {package} model: its sill less its variogram"
                )
            }
            (Role::Variogram, Some(_)) => format!("this is the variogram of the {package} model"),
            (Role::Variogram, None) => {
                format!("the {package} model has no sill, so it is read as a variogram")
            }
        };
        [reading].into_iter().chain(self.notes.clone()).collect()
    }
}

impl Package {
    fn name(self) -> &'static str {
        match self {
            Package::Gstat => "gstat",
            Package::Gstools => "GSTools",
        }
    }

    /// The package of the first call that belongs to one.
    fn called_in(tokens: &[Token]) -> Option<Self> {
        let has_lag = tokens.iter().any(Token::is_lag);
        (0..tokens.len()).find_map(|at| match &tokens[at..] {
            [callee, open, inside @ ..] if open.is("(") && callee.lexeme == Lexeme::Name => {
                if gstat::owns(callee.text) {
                    Some(Package::Gstat)
                } else {
                    gstools::owns(callee.text, inside, has_lag).then_some(Package::Gstools)
                }
            }
            _ => None,
        })
    }

    /// Whether a call in this part of the tree may build one of the package's models.
    fn is_in(self, node: &Node) -> bool {
        match &node.kind {
            Kind::Call(name, _) => match self {
                Package::Gstat => gstat::owns(name) || name == gstat::JOIN,
                Package::Gstools => gstools::may_own(name),
            },
            Kind::Sum(parts) | Kind::Product(parts) => parts.iter().any(|part| self.is_in(&part.1)),
            _ => false,
        }
    }

    /// The calls of a weighted sum, each with its weight.
    fn summands<'n>(
        self,
        reader: &Reader,
        node: &'n Node,
        weight: &str,
    ) -> Result<Vec<(String, &'n Node)>, Error> {
        let package = self.name();
        match &node.kind {
            Kind::Sum(parts) => {
                let mut all = Vec::new();
                for (minus, part) in parts {
                    let weight = text::times(if *minus { "-1" } else { "1" }, weight);
                    all.extend(self.summands(reader, part, &weight)?);
                }
                Ok(all)
            }
            Kind::Product(parts) if self.is_in(node) => {
                let (mut weight, mut model) = (weight.to_string(), None);
                for (divides, part) in parts {
                    match (self.is_in(part), divides) {
                        (false, false) => weight = text::times(&weight, &reader.number(part)?),
                        (false, true) => weight = text::over(&weight, &reader.number(part)?),
                        (true, false) if model.is_none() => model = Some(part),
                        (true, _) => {
                            let why = format!(
                                "{package} models can be added and scaled, but not multiplied or divided"
                            );
                            return Err(reader.error(why, part));
                        }
                    }
                }
                model.map_or(Ok(Vec::new()), |part| self.summands(reader, part, &weight))
            }
            _ if self.is_in(node) => Ok(vec![(weight.into(), node)]),
            _ => {
                let example = match self {
                    Package::Gstat => "vgm(1, \"Exp\", 300)",
                    Package::Gstools => "gs.Exponential(len_scale=300)",
                };
                let why = format!(
                    "expected a {package} model written out, such as {example}; \
                     it can be added only to others of that package"
                );
                Err(reader.error(why, node))
            }
        }
    }
}

impl Term {
    fn covariance(&self) -> Option<String> {
        match &self.shape {
            Shape::Correlation(own) => Some(text::times(&self.weight, own)),
            Shape::Unbounded(_) => None,
        }
    }

    fn variogram(&self) -> String {
        match &self.shape {
            Shape::Correlation(own) => {
                text::times(&self.weight, &text::fill("1 - {c}", &[("c", own)]))
            }
            Shape::Unbounded(own) => text::times(&self.weight, own),
        }
    }
}
