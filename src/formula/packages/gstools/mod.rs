//! The models of the Python package GSTools: which calls are its own, and what they are given.

mod classes;
mod part;
mod space;

use std::collections::BTreeMap;

use classes::{CLASSES, Class};
use part::Part;
use space::Space;

use super::call::{Argument, Kind, Node};
use super::reader::{Reader, advice, nearest};
use super::token::{Lexeme, Token};
use super::{Package, Term, text};
use crate::Error;
use crate::limits::{FORMULA_BYTES, NESTING};

/// The arguments that every class takes.
#[rustfmt::skip]
const COMMON: [&str; 13] = [
    "dim", "var", "len_scale", "nugget", "anis", "angles",
    "integral_scale", "rescale", "latlon", "geo_scale", "temporal", "spatial_dim", "hankel_kw",
];
/// Those that may be given by their order.
const LEADING: usize = 6;
const SUMS: [&str; 2] = ["SumModel", "Nugget"];
/// What a sum passes on to all its models.
#[rustfmt::skip]
const SHARED: [&str; 8] = [
    "dim", "spatial_dim", "temporal", "latlon", "anis", "angles", "geo_scale", "hankel_kw",
];

/// The arguments of a call, by name.
type Given<'n> = BTreeMap<String, &'n Node>;

pub(super) fn class_names() -> Vec<&'static str> {
    CLASSES.iter().map(|class| class.name).chain(SUMS).collect()
}

/// The last part of a name, if the first is the package's.
fn qualified(name: &str) -> Option<&str> {
    let (module, rest) = name.split_once('.')?;
    let is_own = ["gs", "gstools"].contains(&module.to_ascii_lowercase().as_str());
    is_own.then(|| rest.rsplit('.').next())?
}

/// Whether a call of `name`, in a text that is known to be for GSTools, is meant as a model.
pub(super) fn may_own(name: &str) -> bool {
    qualified(name).is_some() || nearest(name, &class_names()).is_some_and(|_| name.len() > 3)
}

/// Whether a call of `name` is a class of GSTools. `inside` starts after its bracket. A bare name
/// that is given the lag is one of the formula language's own correlations.
pub(super) fn owns(name: &str, inside: &[Token], text_has_lag: bool) -> bool {
    if qualified(name).is_some() {
        return true;
    }
    let names = class_names();
    let is_class = names.iter().any(|own| own.eq_ignore_ascii_case(name));
    let is_capitalised = name.starts_with(|c: char| c.is_ascii_uppercase());
    let is_like_class = is_class || (is_capitalised && may_own(name));
    if !is_like_class {
        return false;
    }
    let (mut depth, mut keyword) = (0_usize, None);
    for pair in inside.windows(2) {
        match &pair[0] {
            // The parser refuses this, and to go on would take quadratic time.
            _ if depth > NESTING => return false,
            own if own.is("(") || own.is("[") => depth += 1,
            own if own.is(")") || own.is("]") => match depth.checked_sub(1) {
                Some(outer) => depth = outer,
                None => break,
            },
            own if own.is_lag() => return false,
            own if depth == 0 && own.lexeme == Lexeme::Name && pair[1].is("=") => {
                keyword = Some(own.text);
                break;
            }
            _ => {}
        }
    }
    match keyword {
        Some(keyword) => is_class || COMMON.contains(&keyword),
        None if is_class && inside.first().is_some_and(|own| own.is(")")) => true,
        // `Spherical(3)`: with only numbers, the formula would be a constant.
        None => {
            let has_parameter = inside.first().is_some_and(|own| own.lexeme == Lexeme::Name);
            name == SUMS[0] || (names.contains(&name) && !text_has_lag && !has_parameter)
        }
    }
}

/// Other packages have a `Matern` and a `Linear` too, which mean something else. So a bare name
/// needs a sign of GSTools beside it.
pub(super) fn refuse_namesake(reader: &Reader, tokens: &[Token]) -> Result<(), Error> {
    let is_sign = |pair: &[Token]| {
        let name = pair[0].text;
        qualified(name).is_some() || name == SUMS[0] || (COMMON.contains(&name) && pair[1].is("="))
    };
    let class = (tokens.windows(2)).find(|pair| pair[1].is("(") && may_own(pair[0].text));
    match class {
        Some([Token { text, span, .. }, _]) if !tokens.windows(2).any(is_sign) => {
            let why = format!(
                "packages differ on what `{text}` means; write gs.{text} for that of GSTools, \
                 or else the formula in r"
            );
            Err(reader.error_at(why, span))
        }
        _ => Ok(()),
    }
}

/// The structures of a model, and the dimension of space if the call fixes it.
pub(super) fn terms(reader: &mut Reader, node: &Node) -> Result<(Vec<Term>, Option<u32>), Error> {
    let parts = parts(reader, node)?;
    let space = Space::of(reader, &parts)?;
    if !space.is_shared_by(&parts) {
        reader.note("GSTools refuses a sum whose models differ in anis or angles");
    }
    let (mut all, mut length) = (Vec::new(), 0);
    for part in &parts {
        let own = part.terms(reader, &space)?;
        length += own.iter().map(|term| term.variogram().len()).sum::<usize>();
        if length > FORMULA_BYTES {
            return Err(text::too_long());
        }
        all.extend(own);
    }
    if all.is_empty() {
        all.push(space.nugget("0".into()));
    }
    Ok((all, space.dim))
}

fn parts<'n>(reader: &Reader, node: &'n Node) -> Result<Vec<Part<'n>>, Error> {
    let mut all = Vec::new();
    for (weight, call) in Package::Gstools.summands(reader, node, "1")? {
        let Kind::Call(name, arguments) = &call.kind else {
            continue;
        };
        let mut own = match class_named(reader, name, call)? {
            Some(class) => {
                let given = bound(reader, class, arguments)?;
                vec![Part::new(reader, Some(class), given, call)?]
            }
            None => sum_model(reader, arguments, call)?,
        };
        own.iter_mut().for_each(|part| part.scale(&weight));
        all.extend(own);
    }
    Ok(all)
}

/// `None` for the classes that are sums.
fn class_named(reader: &Reader, name: &str, node: &Node) -> Result<Option<&'static Class>, Error> {
    let name = qualified(name).unwrap_or(name);
    let is_named = |own: &str| own.eq_ignore_ascii_case(name);
    match CLASSES.iter().find(|class| is_named(class.name)) {
        None if is_named("CovModel") => {
            let why = "CovModel is the base of one's own models; write that model as a formula";
            Err(reader.error(why, node))
        }
        None if !SUMS.into_iter().any(is_named) => {
            let advice = advice(name, &class_names());
            Err(reader.error(format!("GSTools has no model `{name}`; {advice}"), node))
        }
        found => Ok(found),
    }
}

/// Adds the keyword arguments to `given`.
fn keywords<'n>(
    reader: &Reader,
    owner: &str,
    known: &[&str],
    arguments: &'n [Argument],
    given: &mut Given<'n>,
) -> Result<(), Error> {
    let mut has_keyword = false;
    for Argument { name, value } in arguments {
        let Some((name, span)) = name else {
            match has_keyword {
                true => return Err(reader.error("this follows a keyword, so it needs one", value)),
                false => continue,
            }
        };
        has_keyword = true;
        if !known.contains(&name.as_str()) {
            let advice = advice(name, known);
            let why = format!("{owner} of GSTools has no argument `{name}`; {advice}");
            return Err(reader.error_at(why, span));
        }
        if given.insert(name.clone(), value).is_some() {
            return Err(reader.error_at(format!("`{name}` is given twice"), span));
        }
    }
    given.retain(|_, value| !matches!(&value.kind, Kind::Name(name) if name == "None"));
    Ok(())
}

fn bound<'n>(
    reader: &Reader,
    class: &Class,
    arguments: &'n [Argument],
) -> Result<Given<'n>, Error> {
    let mut given = Given::new();
    let positional = arguments.iter().take_while(|own| own.name.is_none());
    for (index, Argument { value, .. }) in positional.enumerate() {
        let too_many = || reader.error("an argument after the sixth needs a keyword", value);
        let name = COMMON[..LEADING].get(index).ok_or_else(too_many)?;
        given.insert(name.to_string(), value);
    }
    let known: Vec<_> = class.option_names().chain(COMMON).collect();
    keywords(reader, class.name, &known, arguments, &mut given)?;
    Ok(given)
}

/// `SumModel(models..., keywords...)`, whose keywords overrule those of its models.
fn sum_model<'n>(
    reader: &Reader,
    arguments: &'n [Argument],
    call: &'n Node,
) -> Result<Vec<Part<'n>>, Error> {
    let (mut all, mut unbuilt) = (Vec::new(), Vec::new());
    for Argument { value, .. } in arguments.iter().take_while(|own| own.name.is_none()) {
        match &value.kind {
            Kind::Name(name) => {
                unbuilt.push(all.len());
                let class = class_named(reader, name, value)?;
                all.push(Part::new(reader, class, Given::new(), value)?);
            }
            _ => all.extend(parts(reader, value)?),
        }
    }
    let mut indexed = BTreeMap::new();
    let models = all.iter().enumerate();
    let models = models.filter_map(|(place, part)| Some((place, part.class?)));
    for (index, (place, class)) in models.enumerate() {
        for name in class
            .option_names()
            .chain(["var", "len_scale", "integral_scale"])
        {
            indexed.insert(format!("{name}_{index}"), (place, name));
        }
    }
    let own = ["nugget", "var", "len_scale", "vars", "len_scales"].into_iter();
    let known: Vec<_> = (own.chain(SHARED).chain(indexed.keys().map(String::as_str))).collect();
    let mut given = Given::new();
    keywords(reader, "a sum", &known, arguments, &mut given)?;

    let mut shared = given.clone();
    shared.retain(|name, _| SHARED.contains(&name.as_str()));
    // The sum itself is a last part, which has only a nugget.
    all.push(Part::new(reader, None, shared.clone(), call)?);
    for (place, part) in all.iter_mut().enumerate() {
        part.overrule(reader, &shared, unbuilt.contains(&place))?;
    }
    let space = all
        .iter()
        .find(|part| part.class.is_some())
        .map(|part| part.stated);
    all.iter_mut().for_each(|part| part.sum_space = space);
    // Python applies these in the order in which they are written.
    for (name, _) in arguments.iter().filter_map(|own| own.name.as_ref()) {
        let Some(value) = given.get(name) else {
            continue;
        };
        if let Some((place, name)) = indexed.get(name) {
            // A list of scales would change the anisotropy, which belongs to the whole sum.
            reader.order(value)?;
            all[*place].set(reader, name, value)?;
        } else if let Some(name @ ("var" | "len_scale")) = name.strip_suffix('s') {
            let models: Vec<_> = all.iter_mut().filter(|part| part.class.is_some()).collect();
            match &value.kind {
                Kind::List(items) if items.len() == models.len() => (models.into_iter().zip(items))
                    .try_for_each(|(part, item)| {
                        reader.number(item).and(part.set(reader, name, item))
                    })?,
                _ => {
                    return Err(reader.error("expected a list with a number for each model", value));
                }
            }
        }
    }
    set_totals(reader, &given, &mut all)?;
    Ok(all)
}

/// A sum's `var` is shared out as its models' are, and its `len_scale` is their weighted mean.
fn set_totals(reader: &Reader, given: &Given, all: &mut [Part]) -> Result<(), Error> {
    if let Some(node) = given.get("nugget") {
        all.iter_mut().for_each(|part| part.nugget = "0".into());
        if let Some(last) = all.last_mut() {
            last.nugget = reader.number(node)?;
        }
    }
    let mut models: Vec<_> = all.iter_mut().filter(|part| part.class.is_some()).collect();
    if let Some(node) = given.get("len_scale")
        && !given.contains_key("anis")
        && models.iter().any(|part| part.counts_axes(false))
    {
        let why = "this makes GSTools overwrite each model's anisotropy; give anis to the sum";
        return Err(reader.error(why, node));
    }
    let variance = text::sum(models.iter().map(|part| part.var.clone()));
    for name in ["len_scale", "var"] {
        let Some(node) = given.get(name) else {
            continue;
        };
        let wanted = reader.number(node)?;
        if text::equals(&variance, "0") {
            match models.is_empty() && text::equals(&wanted, "0") {
                true => continue,
                false => {
                    let why = format!(
                        "no model here has a variance, so `{name}` cannot be set; a nugget is nugget=..."
                    );
                    return Err(reader.error(why, node));
                }
            }
        }
        let mut total = variance.clone();
        if name == "len_scale" {
            let unknown =
                || reader.error("with integral_scale, give each model its own scale", node);
            let each = models
                .iter()
                .map(|part| part.weighted_length().ok_or_else(unknown));
            total = text::over(&text::sum(each.collect::<Result<Vec<_>, _>>()?), &variance);
        }
        let factor = text::folded(text::over(&wanted, &total));
        for part in &mut models {
            part.rescale_value(name, &factor)?;
        }
    }
    Ok(())
}
