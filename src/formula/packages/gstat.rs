//! `vgm()` of the R package gstat.

use std::collections::BTreeMap;

use super::call::{Argument, Kind, Node};
use super::distance::{self, Axes};
use super::reader::{Reader, advice};
use super::{Package, Shape, Term, text};
use crate::Error;

/// R's function that joins the rows of several models.
pub(super) const JOIN: &str = "rbind";

const FORMALS: [&str; 9] = [
    "psill", "model", "range", "nugget", "add.to", "anis", "kappa", "covtable", "Err",
];
/// The formals before `...`, which alone match by position or by a part of their name.
const LEADING: usize = 7;

#[derive(Clone, Copy)]
enum Form {
    Nugget,
    /// A correlation of h, the distance over the range.
    Bounded(&'static str),
    /// A variogram of the distance r and the range a.
    Unbounded(&'static str),
    Refused(&'static str),
}

use Form::{Bounded, Nugget, Refused, Unbounded};

#[rustfmt::skip]
const MODELS: [(&str, Form); 21] = [
    ("Nug", Nugget),
    ("Exp", Bounded("exp(-{h})")),
    ("Sph", Bounded("spherical({h})")),
    ("Gau", Bounded("exp(-{h}^2)")),
    ("Exc", Bounded("exp(-{h}^{kappa})")),
    ("Mat", Bounded("matern({h}, {kappa})")),
    ("Ste", Bounded("matern(2*sqrt({kappa})*{h}, {kappa})")),
    ("Cir", Bounded("circular({h})")),
    ("Lin", Bounded("triangular({h})")),
    ("Bes", Bounded("matern({h}, 1)")),
    ("Pen", Bounded("pentaspherical({h})")),
    ("Per", Bounded("cos(2*pi*{h})")),
    ("Wav", Bounded("sinc(pi*{h})")),
    ("Hol", Bounded("sinc({h})")),
    ("Log", Unbounded("log({r} + {a})")),
    ("Pow", Unbounded("{r}^{a}")),
    ("Spl", Unbounded("{r}^2*log({r})")),
    ("Err", Nugget),
    ("Leg", Refused("it is a function of distance on the globe, and verdicts are for Euclidean space")),
    ("Int", Refused("it is constant even at lag 0, so it is no variogram; \"Nug\" is the nugget")),
    ("Tab", Refused("it is a table of values; write the model as a formula")),
];

#[cfg(test)]
pub(super) fn translated_names() -> impl Iterator<Item = &'static str> {
    let read = MODELS.iter().filter(|own| !matches!(own.1, Refused(_)));
    read.map(|own| own.0)
}

/// Whether a call of `name` is gstat's.
pub(super) fn owns(name: &str) -> bool {
    name.starts_with("gstat::") || name.eq_ignore_ascii_case("vgm") || name == "vgmST"
}

pub(super) fn terms(reader: &mut Reader, node: &Node) -> Result<Vec<Term>, Error> {
    if matches!(node.kind, Kind::Sum(_) | Kind::Product(_)) {
        reader.note("gstat itself nests models with add.to, and has no arithmetic on them");
    }
    let mut all = Vec::new();
    for (weight, call) in Package::Gstat.summands(reader, node, "1")? {
        let mut own = Vec::new();
        match &call.kind {
            Kind::Call(name, arguments) if name == JOIN && !arguments.is_empty() => {
                for argument in arguments {
                    own.extend(terms(reader, &argument.value)?);
                }
            }
            Kind::Call(name, arguments) if is_vgm(name) => {
                own = Vgm::matched(reader, arguments, call)?.terms(reader)?;
            }
            _ => {
                let why = "of gstat's functions only vgm() is read; write this model as a formula";
                return Err(reader.error(why, call));
            }
        }
        all.extend(own.into_iter().map(|term| Term {
            weight: text::times(&weight, &term.weight),
            ..term
        }));
    }
    Ok(all)
}

fn is_vgm(name: &str) -> bool {
    (name.rsplit(':').next()).is_some_and(|own| own.eq_ignore_ascii_case("vgm"))
}

fn is_missing(node: &Node) -> bool {
    matches!(&node.kind, Kind::Name(name) if name == "NA" || name == "NA_real_")
}

/// One call, with its arguments under the names of their formals.
struct Vgm<'n> {
    call: &'n Node,
    given: BTreeMap<&'static str, &'n Node>,
    /// `vgm("Sph")` leaves the nugget open too.
    is_name_alone: bool,
}

impl<'n> Vgm<'n> {
    /// R's rules: whole names first, then the starts of names, then the order.
    fn matched(reader: &Reader, arguments: &'n [Argument], call: &'n Node) -> Result<Self, Error> {
        let mut given = BTreeMap::new();
        let named = arguments.iter();
        let named = named.filter_map(|own| Some((own.name.as_ref()?, &own.value)));
        let (whole, partial): (Vec<_>, Vec<_>) =
            named.partition(|((name, _), _)| FORMALS.contains(&name.as_str()));
        let exact: Vec<&str> = whole.iter().map(|((name, _), _)| name.as_str()).collect();
        for ((name, span), value) in whole.into_iter().chain(partial) {
            let fits = |(index, formal): &(usize, &str)| {
                let is_open = *index < LEADING && !exact.contains(formal);
                formal == name || (is_open && formal.starts_with(name.as_str()))
            };
            let formals: Vec<_> = FORMALS.into_iter().enumerate().filter(fits).collect();
            let fault = match formals[..] {
                [(_, formal)] => match given.insert(formal, value) {
                    None => continue,
                    Some(_) => format!("`{formal}` is given twice"),
                },
                [] => format!("vgm has no argument `{name}`; {}", advice(name, &FORMALS)),
                [(_, a), (_, b), ..] => format!("`{name}` may be `{a}` or `{b}`; write it out"),
            };
            return Err(reader.error_at(fault, span));
        }
        let mut open = FORMALS[..LEADING].to_vec();
        open.retain(|formal| !given.contains_key(formal));
        let mut open = open.into_iter();
        for Argument { value, .. } in arguments.iter().filter(|own| own.name.is_none()) {
            let too_many = || reader.error("vgm has no place for this argument", value);
            let formal = open.next().ok_or_else(too_many)?;
            if !matches!(value.kind, Kind::Gap) {
                given.insert(formal, value);
            }
        }
        let is_name_alone = given.len() == 1 && given.contains_key("psill");
        if is_name_alone && let Some(name) = given.remove("psill") {
            given.insert("model", name);
        }
        Ok(Self {
            call,
            given,
            is_name_alone,
        })
    }

    fn model(&self, reader: &Reader) -> Result<(&'static str, Form), Error> {
        let usage = "vgm is written vgm(psill, \"Model\", range, nugget)";
        let misplaced = self.given.get("psill");
        let misplaced = misplaced.filter(|own| matches!(own.kind, Kind::Quoted(_)));
        let (None, Some(node)) = (misplaced, self.given.get("model")) else {
            return Err(reader.error(usage, misplaced.unwrap_or(&self.call)));
        };
        // Some shells remove the quotes.
        let (Kind::Quoted(name) | Kind::Name(name)) = &node.kind else {
            return Err(reader.error(format!("expected the name of one model; {usage}"), node));
        };
        let fault = match MODELS.iter().find(|own| own.0 == name) {
            Some((_, Refused(why))) => format!("gstat's \"{name}\" is not read: {why}"),
            Some(found) => return Ok(*found),
            None => {
                let advice = advice(name, &MODELS.map(|own| own.0));
                format!("gstat has no model \"{name}\"; {advice}")
            }
        };
        Err(reader.error(fault, node))
    }

    /// The value of an argument; a parameter of that name where it is absent or `NA`.
    fn value(&self, reader: &mut Reader, formal: &str) -> Result<String, Error> {
        match self.given.get(formal).filter(|node| !is_missing(node)) {
            Some(node) if formal == "kappa" => reader.order(node),
            Some(node) => reader.number(node),
            None => Ok(reader.parameter(formal)),
        }
    }

    fn fault(&self, reader: &Reader, formal: &str, why: &str) -> Error {
        reader.error(why, self.given.get(formal).unwrap_or(&self.call))
    }

    fn terms(&self, reader: &mut Reader) -> Result<Vec<Term>, Error> {
        let (name, form) = self.model(reader)?;
        if self.given.contains_key("covtable") {
            return Err(self.fault(reader, "covtable", "only the model \"Tab\" takes a table"));
        }
        let mut all = match self.given.get("add.to") {
            Some(earlier) => terms(reader, earlier)?,
            None => Vec::new(),
        };
        let mut nuggets = Vec::new();
        if self.given.contains_key("Err") {
            // gstat leaves out an error variance that is not positive.
            let error = self.value(reader, "Err")?;
            nuggets.push(text::choice(&format!("{error} > 0"), error, "0".into()));
        }
        if self.given.contains_key("nugget") || (self.is_name_alone && name != "Nug") {
            nuggets.push(self.value(reader, "nugget")?);
        }
        nuggets.retain(|weight| !text::equals(weight, "0"));
        all.extend(nuggets.into_iter().map(|weight| Term {
            weight,
            shape: Shape::Correlation("nugget(r)".into()),
        }));
        all.push(Term {
            weight: self.value(reader, "psill")?,
            shape: self.shape(reader, name, form)?,
        });
        Ok(all)
    }

    fn shape(&self, reader: &mut Reader, name: &str, form: Form) -> Result<Shape, Error> {
        let r = self.distance(reader)?;
        let (Bounded(template) | Unbounded(template)) = form else {
            let has_range = self.given.get("range").is_some_and(|own| !is_missing(own));
            if has_range && !text::equals(&self.value(reader, "range")?, "0") {
                return Err(self.fault(reader, "range", "the range of a nugget is 0"));
            }
            return Ok(Shape::Correlation("nugget(r)".into()));
        };
        let a = self.range(reader, name, form)?;
        let kappa = match self.given.contains_key("kappa") && template.contains("{kappa}") {
            true => self.value(reader, "kappa")?,
            false => "0.5".into(),
        };
        let h = text::over(&r, &a);
        let values = [("r", &*r), ("a", &*a), ("h", &*h), ("kappa", &*kappa)];
        let holds = |condition| text::holds(condition, &values);
        if holds("{kappa} <= 0") {
            return Err(self.fault(reader, "kappa", "kappa must be positive"));
        }
        let mut formula = text::fill(template, &values);
        match name {
            "Lin" if holds("{a} = 0") => return Ok(Shape::Unbounded(r)),
            "Exc" if holds("{kappa} > 2") => reader.note("gstat refuses a kappa above 2 for \"Exc\""),
            "Pow" if holds("{a} > 2") => reader.note("gstat refuses a power above 2"),
            "Spl" => reader.note(
                "beyond its range gstat may give the psill for \"Spl\"; this is r^2*log(r) at every distance",
            ),
            "Ste" => {
                if holds("{kappa} > 100") {
                    reader.note("gstat takes the Gaussian model for \"Ste\" with a kappa above 100");
                }
                let gaussian = text::fill("exp(-{h}^2)", &values);
                formula = text::choice(&format!("{kappa} > 100"), gaussian, formula);
            }
            _ => {}
        }
        Ok(match form {
            Unbounded(_) => Shape::Unbounded(formula),
            _ => Shape::Correlation(formula),
        })
    }

    fn range(&self, reader: &mut Reader, name: &str, form: Form) -> Result<String, Error> {
        if name == "Spl" && self.given.get("range").is_none_or(|own| is_missing(own)) {
            return Ok("1".into());
        }
        let range = self.value(reader, "range")?;
        let is_zero = text::equals(&range, "0") && name != "Lin";
        if text::holds("{a} < 0", &[("a", &range)])
            || (is_zero && (name == "Pow" || matches!(form, Bounded(_))))
        {
            let why = "the range must be positive; \"Lin\" may have 0, and so has a nugget";
            return Err(self.fault(reader, "range", why));
        }
        if is_zero {
            reader.note(format!("gstat refuses a range of 0 for \"{name}\""));
        }
        Ok(range)
    }

    /// Angles are in degrees, the first clockwise from x2, which points north.
    fn distance(&self, reader: &mut Reader) -> Result<String, Error> {
        let Some(node) = self.given.get("anis") else {
            return Ok("r".into());
        };
        let mut angles = match &reader.numbers(node)?[..] {
            [angle, ratio] => [angle, "0", "0", ratio, "1"].map(String::from).to_vec(),
            five @ [_, _, _, _, _] => five.to_vec(),
            _ => return Err(reader.error("anis has 2 values in the plane, and 5 in space", node)),
        };
        let ratios = angles.split_off(3);
        let any = |values: &[String], condition| {
            (values.iter()).any(|value| text::holds(condition, &[("x", value)]))
        };
        if any(&ratios, "{x} <= 0") {
            return Err(reader.error("the ratios of ranges in anis must be positive", node));
        }
        if any(&ratios, "{x} > 1") || any(&angles, "{x} < 0 or {x} >= 360") {
            reader
                .note("gstat refuses anis with a ratio above 1, or an angle outside 0 <= a < 360");
        }
        angles[0] = text::folded(text::fill("90 - {p}", &[("p", &angles[0])]));
        let mut axes = Axes::new(3);
        for ((from, to), degrees) in [(0, 1), (0, 2), (1, 2)].into_iter().zip(&angles) {
            axes.turn(from, to, &text::times(degrees, "pi/180"))?;
        }
        let square = axes.square(&ratios)?;
        if square.is_some() {
            reader.note("anis is written out in the coordinates of the lag: x1 points east, x2 north and x3 up");
        }
        Ok(distance::root(square))
    }
}
