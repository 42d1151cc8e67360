//! The order of arguments, where they are named or the notations disagree on it.

use super::ambiguity::two_readings;
use super::parser::Parsed;
use super::rewrite::{Call, Rewriter};
use super::token::Bracket;
use super::tree::{Head, Tree};
use crate::Error;

fn is_true(tree: &Tree) -> Option<bool> {
    match tree.name()?.to_ascii_lowercase().as_str() {
        "true" | "t" => Some(true),
        "false" | "f" => Some(false),
        _ => None,
    }
}

impl Rewriter<'_> {
    /// Puts named arguments where `signature` has them, and the others in the places left.
    pub(super) fn order(&self, call: &mut Call, signature: &str) -> Result<(), Error> {
        if !call.has_labels() {
            return Ok(());
        }
        let mut places = vec![None; call.args.len()];
        let mut unnamed = Vec::new();
        for (label, arg) in call.callee.labels.iter().zip(&call.args) {
            let Some(label) = label else {
                unnamed.push(arg.clone());
                continue;
            };
            let index = signature
                .split(", ")
                .position(|own| own.eq_ignore_ascii_case(label));
            let place = index
                .and_then(|index| places.get_mut(index))
                .filter(|own| own.is_none());
            let unknown = || {
                format!(
                    "`{}` takes no argument named `{label}` here",
                    call.callee.name
                )
            };
            *place.ok_or_else(|| self.error(unknown(), &arg.span))? = Some(arg.clone());
        }
        let mut unnamed = unnamed.into_iter();
        call.args = places
            .into_iter()
            .filter_map(|own| own.or_else(|| unnamed.next()))
            .collect();
        Ok(())
    }

    /// R has the order of a Bessel function last, and all others have it first.
    pub(super) fn bessel(&mut self, mut call: Call) -> Parsed {
        let (callee, key) = (call.callee, call.key.clone());
        let is_round = callee.bracket == Bracket::Round;
        let is_spelled_as_r = is_round
            && callee.name.starts_with("bessel")
            && callee.name.ends_with(char::is_uppercase);
        let is_fixed =
            callee.name == key && is_round || callee.name.starts_with("Bessel") && !is_round;
        let reading = |args: [&Tree; 2]| {
            Tree::new(
                Head::Call(key.clone()),
                args.map(Tree::clone).into(),
                call.span.clone(),
            )
        };
        let readings = [
            reading([&call.args[0], &call.args[1]]),
            reading([&call.args[1], &call.args[0]]),
        ];
        let (text, span) = (self.text, call.span.clone());
        let question = || two_readings(text, span, readings);
        let is_r = match [0, 1].map(|index| self.holds_lag(&call.args[index])) {
            _ if call.has_labels() && callee.name != key => true,
            _ if is_fixed => false,
            [first, second] if first != second => {
                self.is_not_r |= is_spelled_as_r && second;
                if first != is_spelled_as_r {
                    self.notes.insert("the argument of a Bessel function that holds the lag is read as its variable, and the other as its order");
                }
                first
            }
            _ if is_spelled_as_r => {
                self.taken_for_r.get_or_insert_with(question);
                true
            }
            _ => return Err(question()),
        };
        if !is_r {
            self.order(&mut call, "nu, x")?;
            return Ok(call.native(&key));
        }
        self.notes
            .insert("R puts the order of a Bessel function last, and the formula language first");
        self.order(&mut call, "x, nu, expon_scaled")?;
        let scale = match (call.args.get(2).map(is_true), key.as_str()) {
            (None | Some(Some(false)), _) => "",
            (Some(Some(true)), "besselk") => "exp(x)*",
            (Some(Some(true)), "besseli") => "exp(-x)*",
            _ => return Err(self.error(
                "expected TRUE or FALSE for `expon.scaled`, which only besselI and besselK take",
                &call.args[2].span,
            )),
        };
        Ok(call.defined("x, nu", &format!("{scale}{key}(nu, x)")))
    }

    /// Mathematica and Julia have the base first, and Python and R last.
    pub(super) fn logarithm(&mut self, mut call: Call) -> Parsed {
        let reading = |call: &Call, signature| call.defined(signature, "log(x)/log(base)");
        let is_base_last = match [0, 1].map(|index| self.holds_lag(&call.args[index])) {
            _ if call.has_labels() || call.callee.library.is_some() => true,
            _ if call.callee.bracket == Bracket::Square && call.callee.name == "Log" => false,
            [first, second] if first != second => first,
            _ => {
                let readings = [reading(&call, "x, base"), reading(&call, "base, x")];
                return Err(two_readings(self.text, call.span, readings));
            }
        };
        self.order(&mut call, "x, base")?;
        Ok(reading(
            &call,
            if is_base_last { "x, base" } else { "base, x" },
        ))
    }
}
