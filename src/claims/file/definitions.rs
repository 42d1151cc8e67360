//! The key `for`: particular functions, put as text where a claim names arbitrary ones.

use toml::Value;

use crate::{Error, Formula};

const MOST_EXAMPLES: usize = 100;
/// Definitions may use each other to this depth, which stops one that uses itself.
const DEPTH: usize = 8;
const LONGEST_TEXT: usize = 100_000;
const USAGE: &str = r#"expected { f = ["r", "r^2"] } or [{ "f(u)" = "exp(-u)", g = "r" }, ...], with 1 to 100 instances"#;

/// `name(arguments) = body`.
#[derive(Clone)]
struct Definition {
    name: String,
    arguments: Vec<String>,
    body: String,
}

/// One choice for each of a claim's arbitrary functions.
#[derive(Clone, Default)]
pub(super) struct Definitions(Vec<Definition>);

fn is_name_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().all(is_name_character)
}

/// The arguments between the bracket that `text` starts with and its partner, and what follows.
fn bracketed(text: &str) -> Option<(Vec<&str>, &str)> {
    let inside = text.trim_start().strip_prefix('(')?;
    let (mut arguments, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, c) in inside.char_indices() {
        match c {
            '(' => depth += 1,
            ')' if depth > 0 => depth -= 1,
            ',' | ')' if depth == 0 => {
                arguments.push(inside[start..at].trim());
                start = at + 1;
                if c == ')' {
                    return Some((arguments, &inside[start..]));
                }
            }
            _ => {}
        }
    }
    None
}

impl Definition {
    fn read(head: &str, body: &Value) -> Result<Self, Error> {
        let body = body.as_str().ok_or_else(|| Error::new(USAGE))?;
        if Formula::of_call(body)?.is_none() {
            Formula::strict(body)?;
        }
        let (name, rest) = head.split_at(head.find('(').unwrap_or(head.len()));
        let arguments = match bracketed(rest) {
            Some((arguments, "")) => Some(arguments),
            _ => rest.is_empty().then(Vec::new),
        };
        let arguments = arguments
            .filter(|all| is_name(name) && all.iter().all(|own| is_name(own)))
            .ok_or_else(|| Error::new(format!("{head:?} is not a name, or one with arguments")))?;
        Ok(Self {
            name: name.into(),
            arguments: arguments.into_iter().map(String::from).collect(),
            body: body.into(),
        })
    }

    /// The body with these texts for the arguments, in brackets unless it is a name.
    fn call(&self, values: &[&str]) -> Result<String, Error> {
        if values.len() != self.arguments.len() {
            let (name, arguments) = (&self.name, self.arguments.join(", "));
            return Err(Error::new(format!(
                "`{name}` is written {name}({arguments})"
            )));
        }
        let bound = self.arguments.iter().zip(values).map(|(name, value)| Self {
            name: name.clone(),
            arguments: Vec::new(),
            body: value.to_string(),
        });
        let body = Definitions(bound.collect()).once(&self.body)?;
        Ok(if is_name(&body) {
            body
        } else {
            format!("({body})")
        })
    }
}

impl Definitions {
    /// A table of lists gives every combination; a list of tables gives those that it lists.
    pub(super) fn all(value: &Value) -> Result<Vec<Self>, Error> {
        let counted = |all: Vec<Self>| match all.len() {
            1..=MOST_EXAMPLES => Ok(all),
            _ => Err(Error::new(USAGE)),
        };
        let combinations = |value: &Value| {
            let table = value.as_table().filter(|table| !table.is_empty());
            let mut all = vec![Self::default()];
            for (head, bodies) in table.ok_or_else(|| Error::new(USAGE))? {
                let bodies = bodies
                    .as_array()
                    .map_or(std::slice::from_ref(bodies), Vec::as_slice);
                let mut longer = Vec::new();
                for (own, body) in all
                    .iter()
                    .flat_map(|own| bodies.iter().map(move |body| (own, body)))
                {
                    longer.push(Self(
                        [&own.0[..], &[Definition::read(head, body)?]].concat(),
                    ));
                }
                all = counted(longer)?;
            }
            Ok(all)
        };
        let tables = value
            .as_array()
            .map_or(std::slice::from_ref(value), Vec::as_slice);
        counted(
            tables
                .iter()
                .map(combinations)
                .collect::<Result<Vec<_>, Error>>()?
                .concat(),
        )
    }

    pub(super) fn label(&self) -> String {
        let one = |own: &Definition| match own.arguments.join(", ") {
            none if none.is_empty() => format!("`{} = {}`", own.name, own.body),
            arguments => format!("`{}({arguments}) = {}`", own.name, own.body),
        };
        self.0.iter().map(one).collect::<Vec<_>>().join(", ")
    }

    /// Rewrites a text, or each text of a list.
    pub(super) fn put_into(&self, value: &mut Value) -> Result<(), Error> {
        match value {
            Value::Array(all) => all.iter_mut().try_for_each(|own| self.put_into(own)),
            Value::String(text) => {
                for _ in 0..DEPTH {
                    match self.once(text)? {
                        same if same == *text => return Ok(()),
                        next => *text = next,
                    }
                }
                Err(Error::new(
                    "a definition uses itself, or calls are nested more than 7 deep",
                ))
            }
            _ => Ok(()),
        }
    }

    /// Replaces each defined name, but not within what it puts in.
    fn once(&self, mut text: &str) -> Result<String, Error> {
        let mut out = String::new();
        while let Some(start) = text.find(char::is_alphabetic) {
            out.push_str(&text[..start]);
            let rest = &text[start..];
            let (name, rest) =
                rest.split_at(rest.find(|c| !is_name_character(c)).unwrap_or(rest.len()));
            let call = bracketed(rest);
            let fits =
                |own: &&Definition| own.name == name && own.arguments.is_empty() == call.is_none();
            text = match self.0.iter().find(fits) {
                Some(own) => {
                    let (values, rest) = call.unwrap_or((Vec::new(), rest));
                    out.push_str(&own.call(&values)?);
                    rest
                }
                None => {
                    out.push_str(name);
                    rest
                }
            };
            if out.len() > LONGEST_TEXT {
                return Err(Error::new("written out, this is past 100,000 characters"));
            }
        }
        Ok(out + text)
    }
}
