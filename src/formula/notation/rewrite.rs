//! A tree in another notation's functions and names, as one in those of the formula language.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::ops::Range;

use super::ambiguity::decimal_comma;
use super::functions::{self, ANGLE, arity, unknown_function};
use super::names::Names;
use super::parser::Parsed;
use super::token::{Bracket, Dialect, Library};
use super::tree::{Callee, Head, Tree};
use crate::Error;
use crate::formula::named::MODELS;
use crate::formula::syntax::TOO_DEEP;
use crate::limits::{FORMULA_BYTES, NESTING};

/// A level of brackets holds a call, a sum, a product, a sign and a power.
const DEEPEST_TREE: usize = 5 * NESTING;

pub(super) const TOO_LONG: &str =
    "written in the formula language, this is past the limit of 64 KiB";

pub(super) struct Rewriter<'a> {
    pub(super) text: &'a str,
    dialect: Dialect,
    names: &'a Names<'a>,
    pub(super) notes: BTreeSet<&'static str>,
    /// A call without the lag that only its spelling put in R's order.
    pub(super) taken_for_r: Option<Error>,
    /// A call that is spelled as in R had its order first.
    pub(super) is_not_r: bool,
}

/// A call, with its arguments rewritten.
pub(super) struct Call<'a> {
    pub(super) callee: &'a Callee,
    pub(super) key: String,
    pub(super) args: Vec<Tree>,
    pub(super) span: Range<usize>,
}

impl Call<'_> {
    pub(super) fn defined(&self, signature: &str, definition: &str) -> Tree {
        Tree::defined(definition, signature, &self.args, &self.span)
    }

    pub(super) fn native(self, name: &str) -> Tree {
        Tree::new(Head::Call(name.into()), self.args, self.span)
    }

    pub(super) fn has_labels(&self) -> bool {
        self.callee.labels.iter().any(Option::is_some)
    }
}

impl<'a> Rewriter<'a> {
    pub(super) fn new(text: &'a str, dialect: Dialect, names: &'a Names<'a>) -> Self {
        Self {
            text,
            dialect,
            names,
            notes: BTreeSet::new(),
            taken_for_r: None,
            is_not_r: false,
        }
    }

    pub(super) fn whole(&mut self, tree: &Tree) -> Parsed {
        let clean = self.tree(tree)?;
        self.taken_for_r
            .take()
            .filter(|_| self.is_not_r)
            .map_or(Ok(clean), Err)
    }

    pub(super) fn error(&self, message: impl Display, span: &Range<usize>) -> Error {
        Error::at(message, self.text, span.clone())
    }

    fn tree(&mut self, tree: &Tree) -> Parsed {
        let mut parts = Vec::new();
        for part in self.parts(tree)? {
            parts.push(self.tree(&part)?);
        }
        self.node(tree, parts)
    }

    /// The parts of `tree`. Only a few functions take lists, and those are opened here.
    fn parts(&self, tree: &Tree) -> Result<Vec<Tree>, Error> {
        let opened = |part: &Tree| match part.head {
            Head::List(_) => part.parts.clone(),
            _ => vec![part.clone()],
        };
        match &tree.head {
            Head::List(Some(comma)) => Err(decimal_comma(self.text, comma.clone())),
            Head::List(None) => Err(self.error(
                "expected one value in these brackets, not a list",
                &tree.span,
            )),
            Head::Foreign(callee) => match (functions::key(&callee.name).as_str(), &tree.parts[..])
            {
                ("piecewise", _) if callee.library != Some(Library::NumPy) => {
                    self.pieces(callee, tree)
                }
                ("max" | "min", [only]) if !matches!(only.head, Head::List(Some(_))) => {
                    Ok(opened(only))
                }
                _ => Ok(tree.parts.clone()),
            },
            _ => Ok(tree.parts.clone()),
        }
    }

    /// The tests and values of Mathematica's or SymPy's `Piecewise`, in the order of `Which`.
    fn pieces(&self, callee: &Callee, tree: &Tree) -> Result<Vec<Tree>, Error> {
        let is_list = |part: &Tree| matches!(part.head, Head::List(_));
        let (pairs, otherwise) = match &tree.parts[..] {
            [first, rest @ ..] if callee.bracket == Bracket::Square && rest.len() <= 1 => {
                let are_several = is_list(first) && first.parts.iter().all(is_list);
                (
                    if are_several {
                        &first.parts[..]
                    } else {
                        &tree.parts[..1]
                    },
                    rest.first(),
                )
            }
            all => (all, None),
        };
        let mut parts = Vec::new();
        for pair in pairs {
            match &pair.parts[..] {
                [value, test] if is_list(pair) => parts.extend([test.clone(), value.clone()]),
                _ => return Err(self.error("expected a value and its condition", &pair.span)),
            }
        }
        if callee.bracket == Bracket::Square {
            let leaf = |head| Tree::leaf(head, tree.span.clone());
            let otherwise = otherwise
                .cloned()
                .unwrap_or_else(|| leaf(Head::Number("0".into())));
            parts.extend([leaf(Head::Name("True".into())), otherwise]);
        }
        Ok(parts)
    }

    fn node(&mut self, tree: &Tree, mut parts: Vec<Tree>) -> Parsed {
        let span = tree.span.clone();
        let clean = match &tree.head {
            Head::Name(name) => Tree::leaf(Head::Name(self.names.clean(name).into()), span),
            Head::Foreign(callee) => self.call(Call {
                callee,
                key: functions::key(&callee.name),
                args: parts,
                span,
            })?,
            Head::Product(divides) => product(divides, parts, span),
            Head::Sum(_) | Head::Power => {
                parts.iter_mut().for_each(|part| *part = as_number(part));
                Tree::new(tree.head.clone(), parts, span)
            }
            head => Tree::new(head.clone(), parts, span),
        };
        if let (Head::Call(name), [order, argument]) = (&clean.head, &clean.parts[..])
            && ["besselj", "bessely", "besseli", "besselk"].contains(&name.as_str())
            && self.holds_lag(order)
            && !self.holds_lag(argument)
        {
            self.notes.insert("a Bessel function has the lag as its order, which comes first; for the order of R, write besselK(x, nu) with its capital");
        }
        match clean {
            _ if clean.size > FORMULA_BYTES => Err(self.error(TOO_LONG, &tree.span)),
            _ if clean.depth > DEEPEST_TREE => Err(self.error(TOO_DEEP, &tree.span)),
            _ => Ok(clean),
        }
    }

    pub(super) fn holds_lag(&self, tree: &Tree) -> bool {
        let lags = ["h", "x"].map(|name| self.names.is_lag(name).then_some(name));
        tree.has_name(|name| {
            lags.contains(&Some(name)) || crate::formula::Axis::named(name).is_some()
        })
    }

    fn call(&mut self, mut call: Call) -> Parsed {
        let (callee, key, count) = (call.callee, call.key.clone(), call.args.len());
        let takes = |count| {
            functions::native(&key).is_some_and(|own| own.contains(&count))
                || functions::definitions(&key).any(|own| arity(own.0) == count)
        };
        let is_variadic = ["pmax", "pmin"].contains(&key.as_str()) && count > 2;
        if let Some(comma) = callee
            .comma
            .clone()
            .filter(|_| !self.dialect.mathematica && (takes(count - 1) || is_variadic))
        {
            return Err(decimal_comma(self.text, comma));
        }
        match (key.as_str(), count) {
            ("besselj" | "bessely" | "besseli" | "besselk", 2 | 3) => return self.bessel(call),
            ("clip", 3) if call.args[2].name() == Some("None") && !call.has_labels() => {
                return Ok(call.defined("x, least", "max(x, least)"));
            }
            ("log", 2) => return self.logarithm(call),
            // In print, these are the spherical functions.
            ("j0" | "j1", 1)
                if callee.name == key
                    && callee.library.is_none()
                    && (self.dialect.tex || self.dialect.typeset) =>
            {
                let message = "this may be the ordinary or the spherical Bessel function; write `besselj(n, x)` or `spherical_jn(n, x)`";
                return Err(self.error(message, &call.span));
            }
            _ => {}
        }
        if let Some((signature, definition)) =
            functions::definitions(&key).find(|own| arity(own.0) == count)
        {
            self.order(&mut call, signature)?;
            return Ok(call.defined(signature, definition));
        }
        if !functions::is_known(&callee.name, callee.bracket)
            && (key != "s" || callee.library.is_none())
        {
            return Err(self.error(unknown_function(&callee.name), &call.span));
        }
        if let Some((_, signature, _)) = MODELS.iter().find(|own| own.0 == key) {
            // Other packages have these names for objects, with parameters of their own.
            if callee.library.is_some() || callee.name != key && !self.holds_lag(&call.args[0]) {
                return Err(self.error(
                    format!("`{key}` is written {key}({signature}), for a scaled distance h"),
                    &call.span,
                ));
            }
            self.order(&mut call, signature)?;
        } else {
            self.order(&mut call, "x")?;
        }
        self.particular(call)
    }

    fn particular(&mut self, call: Call) -> Parsed {
        let (callee, key) = (call.callee, call.key.clone());
        let is_square = callee.bracket == Bracket::Square;
        let unclear = |readings: &str| {
            Err(self.error(
                format!("libraries differ on `{key}`; write {readings}"),
                &call.span,
            ))
        };
        Ok(match (key.as_str(), call.args.len(), callee.library) {
            ("sinc", 1, Some(Library::NumPy)) => {
                self.notes
                    .insert("the sinc of NumPy and SciPy has a factor pi, and this one has none");
                call.defined("x", "sinc(pi*x)")
            }
            ("sinc", 1, None) if !self.dialect.arrays => call.native("sinc"),
            ("sinc", 1, Some(Library::SymPy | Library::Mpmath)) => call.native("sinc"),
            ("sinc", 1, _) => return unclear("`sin(x)/x` or `sin(pi*x)/(pi*x)`"),
            ("gamma", 2, _) if is_square || callee.name == "Gamma" => {
                call.defined("a, x", "x^a*expint(1 - a, x)")
            }
            ("gammainc", 2, Some(Library::Mpmath)) => call.defined("a, x", "x^a*expint(1 - a, x)"),
            ("gammainc", 2, Some(Library::NumPy | Library::Unsure)) => {
                call.defined("a, x", "1 - x^a*expint(1 - a, x)/gamma(a)")
            }
            ("gamma", 2, _) | ("gammainc", ..) => {
                return unclear("`uppergamma(a, x)` or `lowergamma(a, x)`");
            }
            ("jn", 2, Some(Library::NumPy)) => call.native("besselj"),
            ("jn", ..) => return unclear("`besselj(n, x)` or `spherical_jn(n, x)`"),
            ("arctan", 2, _) if is_square => call.defined("x, y", ANGLE),
            ("d", 2, _) => call.native("diff"),
            ("s", 1, _) => call.args[0].clone(),
            ("diff", _, Some(Library::NumPy)) => return unclear("`diff(f, r)` for a derivative"),
            ("maximum" | "pmax" | "fmax", ..) => call.native("max"),
            ("minimum" | "pmin" | "fmin", ..) => call.native("min"),
            ("cbrt" | "cuberoot", 1, _) => {
                let three = Tree::leaf(Head::Number("3".into()), call.span.clone());
                self.root(&[call.args[0].clone(), three], &call.span)
            }
            ("surd" | "nthroot", 2, _) => self.root(&call.args, &call.span),
            ("norm", 1, _) => self.norm(call)?,
            ("which" | "piecewise", _, library) if library != Some(Library::NumPy) => {
                self.cases(call)?
            }
            _ if functions::native(&key).is_some() => {
                if key == "log" && self.dialect.capitals {
                    self.notes
                        .insert("`LOG` is the natural logarithm; write log10 for a spreadsheet's");
                }
                call.native(&key)
            }
            _ => {
                let usage = functions::definitions(&key).next().map_or_else(
                    || format!("`{}` is not known with these arguments", callee.name),
                    |(signature, _)| format!("`{0}` is written {0}({signature})", callee.name),
                );
                return Err(self.error(usage, &call.span));
            }
        })
    }

    /// An odd root of a negative number is negative, unlike the principal power.
    fn root(&self, args: &[Tree], span: &Range<usize>) -> Tree {
        let is_odd = args[1].number().is_some_and(|own| {
            own.ends_with(['1', '3', '5', '7', '9']) && !own.contains(['.', 'e'])
        });
        let is_distance = args[0].name() == Some("r");
        let definition = match is_odd && !is_distance && args[0].number().is_none() {
            true => "if(x < 0, -abs(x)^(1/n), abs(x)^(1/n))",
            false => "x^(1/n)",
        };
        Tree::defined(definition, "x, n", args, span)
    }

    /// The norm of the lag is its modulus r. That of a sum of vectors is not the modulus of a sum.
    fn norm(&self, call: Call) -> Parsed {
        let mut has_sum = false;
        call.args[0].visit(&mut |part| {
            has_sum |= matches!(part.head, Head::Sum(_)) && part.parts.len() > 1
        });
        match has_sum {
            true => Err(self.error("the norm of a sum of vectors has no formula here; write r for the distance of two points, or use the coordinates x1, x2, ...", &call.span)),
            false => Ok(call.native("abs")),
        }
    }

    /// Tests and values in turn. One test must be `True`.
    fn cases(&self, call: Call) -> Parsed {
        let is_last = |pair: &[Tree]| {
            pair.len() == 2
                && pair[0]
                    .name()
                    .is_some_and(|own| own.eq_ignore_ascii_case("true"))
        };
        let last = match call.args.chunks(2).position(is_last) {
            Some(last) if last > NESTING => return Err(self.error(TOO_DEEP, &call.span)),
            Some(last) => 2 * last,
            None => {
                return Err(self.error(
                    "this has no value where every condition fails; end with a case for True",
                    &call.span,
                ));
            }
        };
        Ok(call.args[..last]
            .chunks(2)
            .rfold(call.args[last + 1].clone(), |otherwise, pair| {
                let args = vec![pair[0].clone(), pair[1].clone(), otherwise];
                Tree::new(Head::Call("if".into()), args, call.span.clone())
            }))
    }
}

/// A condition counts as 1 where it holds, and as 0 elsewhere.
fn as_number(tree: &Tree) -> Tree {
    match tree.is_condition() {
        true => Tree::defined(
            "if(test, 1, 0)",
            "test",
            std::slice::from_ref(tree),
            &tree.span,
        ),
        false => tree.clone(),
    }
}

/// A product with an indicator is 0 where that fails, even if the other factors are undefined there.
fn product(divides: &[bool], factors: Vec<Tree>, span: Range<usize>) -> Tree {
    let mut factors: Vec<Tree> = factors.iter().map(as_number).collect();
    let mut divides = divides.to_vec();
    let is_indicator = |tree: &Tree| {
        matches!(&tree.head, Head::Call(name) if name == "if")
            && matches!(&tree.parts[..], [_, yes, no] if yes.number() == Some("1") && no.number() == Some("0"))
    };
    let is_switch = |index: &usize| is_indicator(&factors[*index]) && !divides[*index];
    let Some(index) = (0..factors.len()).find(is_switch) else {
        return Tree::new(Head::Product(divides), factors, span);
    };
    let indicator = factors[index].clone();
    if index == 0 && divides[1] {
        factors[0] = indicator.parts[1].clone();
    } else {
        factors.remove(index);
        divides.remove(index);
    }
    let rest = match factors.len() {
        1 => factors.remove(0),
        _ => Tree::new(Head::Product(divides), factors, span.clone()),
    };
    Tree::defined(
        "if(test, rest, 0)",
        "test, rest",
        &[indicator.parts[0].clone(), rest],
        &span,
    )
}
