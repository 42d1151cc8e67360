//! Printing in the formula language. The text parses back to the same value.

use std::collections::BTreeMap;
use std::fmt;

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::{Expr, Node, Test};

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A positive term goes first where there is one: "r - 1", not "-1 + r".
        let mut terms: Vec<&Expr> = self.terms().iter().collect();
        let Some(first) = terms.iter().position(|term| !term.leads_with_minus()) else {
            return write_terms(&terms, f);
        };
        terms[..=first].rotate_right(1);
        write_terms(&terms, f)
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

fn write_terms(terms: &[&Expr], f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if terms.is_empty() {
        return f.write_str("0");
    }
    for (index, term) in terms.iter().enumerate() {
        let (coefficient, rest) = term.split_coefficient();
        f.write_str(match (index, coefficient.is_negative()) {
            (0, false) => "",
            (0, true) => "-",
            (_, false) => " + ",
            (_, true) => " - ",
        })?;
        f.write_str(&product(coefficient.abs(), rest.factors()))?;
    }
    Ok(())
}

/// A non-negative rational as a decimal, where that ends and is no longer than the fraction.
fn decimal(q: &Rational) -> Option<String> {
    let (odd, twos) = q.denom().clone().remove_factor(&Integer::from(2));
    let (rest, fives) = odd.remove_factor(&Integer::from(5));
    let places = twos.max(fives);
    if rest != 1 || (fives == 0 && twos > 0) {
        return None;
    }
    let digits = (q.numer() * Integer::from(10).pow(places) / q.denom()).to_string();
    let significant = digits.trim_end_matches('0');
    let (places, zeros) = (places as usize, digits.len() - significant.len());
    Some(match places {
        0 if zeros > 8 => format!("{significant}e{zeros}"),
        0 => digits,
        _ if places > digits.len() + 5 => format!("{digits}e-{places}"),
        _ if digits.len() > 3 + q.numer().to_string().len() + fives as usize => return None,
        _ => {
            let padded = format!("{digits:0>width$}", width = places + 1);
            let (whole, fraction) = padded.split_at(padded.len() - places);
            format!("{whole}.{fraction}")
        }
    })
}

fn product(coefficient: Rational, factors: &[Expr]) -> String {
    let (mut above, mut below) = (Vec::new(), Vec::new());
    match decimal(&coefficient) {
        Some(text) => above.push(text),
        None => {
            above.push(coefficient.numer().to_string());
            below.push(coefficient.denom().to_string());
        }
    }
    // Radicals are stored prime by prime, and read better together.
    let mut radicals: BTreeMap<Expr, Rational> = BTreeMap::new();
    let mut powers = Vec::new();
    for (base, exponent) in factors.iter().map(Expr::as_power) {
        match base.as_rational().filter(|q| q.is_positive()) {
            Some(q) => {
                *radicals
                    .entry(exponent)
                    .or_insert_with(|| Rational::from(1)) *= q
            }
            None => powers.push((base, exponent)),
        }
    }
    let radicals = radicals
        .into_iter()
        .map(|(exponent, base)| (Expr::from(base), exponent));
    let (exponentials, others): (Vec<_>, Vec<_>) = radicals
        .chain(powers)
        .partition(|(base, _)| *base == Expr::e());
    for (base, exponent) in others {
        // 0^(−a) is 0 for a < 0, where 1/0^a is undefined.
        let is_exact =
            || exponent.is_constant() || base.is_positive() || (-&exponent).is_positive();
        match exponent.terms().iter().all(Expr::leads_with_minus) && is_exact() {
            true => below.push(power(&base, &-exponent)),
            false => above.push(power(&base, &exponent)),
        }
    }
    above.extend(
        exponentials
            .iter()
            .map(|(base, exponent)| power(base, exponent)),
    );
    if above.len() > 1 && above[0] == "1" {
        above.remove(0);
    }
    match below.as_slice() {
        [] => above.join("*"),
        [single] => format!("{}/{single}", above.join("*")),
        _ => format!("{}/({})", above.join("*"), below.join("*")),
    }
}

fn power(base: &Expr, exponent: &Expr) -> String {
    match base.node() {
        _ if exponent.is_one() => atom(base),
        Node::E => format!("exp({exponent})"),
        _ if *exponent == Expr::ratio(1, 2) => format!("sqrt({base})"),
        _ => format!("{}^{}", atom(base), atom(exponent)),
    }
}

/// Text that binds as tightly as a name.
fn atom(expr: &Expr) -> String {
    match expr.node() {
        Node::Num(q) if !q.is_negative() => decimal(q).unwrap_or_else(|| format!("({q})")),
        Node::Pi => "pi".into(),
        Node::E => "e".into(),
        Node::I => "i".into(),
        Node::Unknown(unknown) => unknown.name.to_string(),
        Node::Sym(symbol) => symbol.name().into(),
        Node::Undefined => "(1/0)".into(),
        Node::Call(func, args) => {
            let args: Vec<String> = args.iter().map(Expr::to_string).collect();
            format!("{}({})", func.name(), args.join(", "))
        }
        Node::If(test, tested, then, otherwise) => {
            let (negative, positive): (Vec<_>, Vec<_>) = tested
                .terms()
                .iter()
                .cloned()
                .partition(Expr::leads_with_minus);
            let relation = match test {
                Test::Less => "<",
                Test::LessEq => "<=",
                Test::Equal => "=",
            };
            let (left, right) = (Expr::sum(positive), -Expr::sum(negative));
            // Apart, the sides might be singular or complex where their difference is not.
            let is_plain = |side: &Expr| side.is_real() && side.is_tame();
            let (left, right) = match is_plain(&left) || is_plain(&right) {
                true => (left, right),
                false => (tested.clone(), Expr::int(0)),
            };
            format!("if({left} {relation} {right}, {then}, {otherwise})")
        }
        _ => format!("({expr})"),
    }
}
