//! From the syntax tree to an exact expression, with errors that point into the text.

use std::fmt::Display;

use super::func::SIGNATURES;
use super::gate::Gate;
use super::named::MODELS;
use super::singular::Need;
use super::syntax::{Ast, Syntax, parse, too_many_digits};
use super::{Axis, Condition, Expr, Func, Node, Operation, Operator, Scope, Symbol, Test};
use crate::Error;
use crate::limits::{DERIVATIVE_ORDER, FORMULA_NODES, NESTING, NUMBER_BITS};

impl Expr {
    /// Reads a formula that has no names but the constants.
    pub(crate) fn constant(text: &str) -> Result<Expr, Error> {
        Scope::default().expr(text)?.without_names()
    }

    pub(super) fn without_names(self) -> Result<Expr, Error> {
        match self.symbols().first() {
            Some(symbol) => Err(Error::new(format!(
                "expected a number, not `{}`",
                symbol.name()
            ))),
            None => Ok(self),
        }
    }
}

impl Scope {
    /// Reads `text` as an expression.
    pub(crate) fn expr(&self, text: &str) -> Result<Expr, Error> {
        Lowering { text, scope: self }.expr(&parse(text)?)
    }

    /// Reads `text` as a condition, such as `0 < a <= 1 or b = 2`.
    pub(crate) fn condition(&self, text: &str) -> Result<Condition, Error> {
        Lowering { text, scope: self }.condition(&parse(text)?)
    }
}

pub(super) struct Lowering<'a> {
    pub(super) text: &'a str,
    pub(super) scope: &'a Scope,
}

type Lowered = Result<Expr, Error>;

impl Lowering<'_> {
    pub(super) fn error(&self, message: impl Display, ast: &Ast) -> Error {
        Error::at(message, self.text, ast.span.clone())
    }

    /// Refuses a value that is undefined or past a limit.
    fn checked(&self, value: Expr, ast: &Ast) -> Lowered {
        if value.is_undefined() {
            Err(self.error("this is undefined: a division by zero, or a pole", ast))
        } else if value.size() > FORMULA_NODES {
            Err(self.error(
                "written out, this is past the limit of 200,000 operations",
                ast,
            ))
        } else if value.height() > NUMBER_BITS {
            Err(self.error(too_many_digits(), ast))
        } else {
            Ok(value)
        }
    }

    pub(super) fn expr(&self, ast: &Ast) -> Lowered {
        let value = match &ast.syntax {
            Syntax::Number(q) => q.into(),
            Syntax::Name(name) => self.scope.value(name),
            Syntax::Call(name, args) => self.call(name, args, ast)?,
            Syntax::Sum(terms) => self.chain(terms, |term| -term, Expr::sum, ast)?,
            Syntax::Product(factors) => self.chain(factors, Expr::recip, Expr::product, ast)?,
            Syntax::Power(base, exponent) => self.power(base, exponent, ast)?,
            _ => return Err(self.error("a comparison is not a number; use if(test, a, b)", ast)),
        };
        self.checked(value, ast)
    }

    fn chain(
        &self,
        parts: &[(bool, Ast)],
        invert: fn(&Expr) -> Expr,
        combine: fn(Vec<Expr>) -> Expr,
        whole: &Ast,
    ) -> Lowered {
        let (mut values, mut bits) = (Vec::new(), 0);
        for (inverted, part) in parts {
            let value = self.expr(part)?;
            bits += value.height();
            values.push(if *inverted {
                self.checked(invert(&value), part)?
            } else {
                value
            });
            // Long numbers are combined as they come, so that none grows far past the limit.
            if bits > NUMBER_BITS {
                (values, bits) = (vec![self.checked(combine(values), whole)?], 0);
            }
        }
        Ok(combine(values))
    }

    fn power(&self, base: &Ast, exponent: &Ast, whole: &Ast) -> Lowered {
        let (base, exponent) = (self.expr(base)?, self.expr(exponent)?);
        if let (Some(q), Some(n)) = (base.as_rational(), exponent.as_rational()) {
            let larger = q.numer().clone().abs().max(q.denom().clone());
            let (mantissa, bits) = larger.to_f64_exp();
            if (mantissa.log2() + f64::from(bits)) * n.to_f64().abs() > f64::from(NUMBER_BITS) {
                return Err(self.error(too_many_digits(), whole));
            }
        }
        Ok(base.pow(exponent))
    }

    pub(super) fn condition(&self, ast: &Ast) -> Result<Condition, Error> {
        let too_long = || self.error("this condition is nested past the limit of 200 deep", ast);
        match &ast.syntax {
            Syntax::And(parts) | Syntax::Or(parts) | Syntax::Compare(parts, _)
                if parts.len() > NESTING =>
            {
                Err(too_long())
            }
            Syntax::And(parts) => self.tests(parts, false).map(Condition::And),
            Syntax::Or(parts) => self.tests(parts, true).map(Condition::Or),
            Syntax::Compare(operands, relations) => {
                let values = self.all(operands)?;
                let is_complex =
                    |own: &Expr| own.is_constant() && !Need::Real(own.clone()).is_met();
                let mut ordered = values
                    .windows(2)
                    .zip(relations)
                    .filter(|link| link.1.is_order());
                if ordered.any(|(pair, _)| pair.iter().any(is_complex)) {
                    return Err(
                        self.error("only numbers that are shown to be real have an order", ast)
                    );
                }
                let mut links: Vec<Condition> = (values.windows(2).zip(relations))
                    .map(|(pair, link)| Condition::Compare(pair[0].clone(), *link, pair[1].clone()))
                    .collect();
                Ok(if links.len() == 1 {
                    links.remove(0)
                } else {
                    Condition::And(links)
                })
            }
            _ => Err(self.error("expected a comparison, such as `r < 1`", ast)),
        }
    }

    /// The operands of `and` or `or`. Those after one with the decisive truth may be undefined.
    fn tests(&self, parts: &[Ast], decisive: bool) -> Result<Vec<Condition>, Error> {
        let mut tests: Vec<Condition> = Vec::new();
        for part in parts {
            match self.condition(part) {
                Err(_) if tests.iter().any(|test| test.truth() == Some(decisive)) => {}
                test => tests.push(test?),
            }
        }
        Ok(tests)
    }

    pub(super) fn all(&self, args: &[Ast]) -> Result<Vec<Expr>, Error> {
        args.iter().map(|arg| self.expr(arg)).collect()
    }

    fn call(&self, name: &str, args: &[Ast], whole: &Ast) -> Lowered {
        let usage = |signature| self.usage(name, signature, whole);
        let values = |signature| self.arguments(name, signature, args, whole);
        match (name, args) {
            ("exp", _) => return Ok(values("x")?[0].exp()),
            ("sqrt", _) => return Ok(values("x")?[0].sqrt()),
            ("if", [test, then, otherwise]) => return self.choice(test, then, otherwise),
            ("if", _) => return Err(usage("test, a, b")),
            ("diff", [of, by, order @ ..]) if order.len() <= 1 => {
                return self.derivative(of, by, order.first(), whole);
            }
            ("diff", _) => return Err(usage("f, x) or diff(f, x, n")),
            ("window" | "second_difference", _) => {
                return Ok(self.operation(name, args, whole)?.result);
            }
            _ => {}
        }
        if let Some((func, _, signature)) = SIGNATURES.iter().find(|entry| entry.1 == name) {
            return match func {
                Func::Min | Func::Max if (3..=NESTING).contains(&args.len()) => {
                    let values = self.all(args)?.into_iter();
                    Ok(values
                        .reduce(|a, b| func.of([a, b]))
                        .unwrap_or_else(Expr::undefined))
                }
                _ => Ok(func.of(values(signature)?)),
            };
        }
        let Some((definition, scope)) = self.named_model(whole)? else {
            return Err(self.error(format!("unknown function `{name}`"), whole));
        };
        (scope.expr(definition))
            .map_err(|_| self.error(format!("`{name}` is undefined for these arguments"), whole))
    }

    /// For a call of a named correlation, its definition and the values of the names in that.
    pub(super) fn named_model(&self, call: &Ast) -> Result<Option<(&'static str, Scope)>, Error> {
        let Syntax::Call(name, args) = &call.syntax else {
            return Ok(None);
        };
        let Some((_, signature, definition)) = MODELS.iter().find(|own| own.0 == name) else {
            return Ok(None);
        };
        let mut values = self.arguments(name, signature, args, call)?;
        values[0] = values[0].abs();
        let bound = signature.split(", ").map(String::from).zip(values);
        Ok(Some((definition, Scope::from_iter(bound))))
    }

    fn usage(&self, name: &str, signature: &str, call: &Ast) -> Error {
        self.error(format!("`{name}` is written {name}({signature})"), call)
    }

    fn arguments(
        &self,
        name: &str,
        signature: &str,
        args: &[Ast],
        call: &Ast,
    ) -> Result<Vec<Expr>, Error> {
        match signature.split(',').count() == args.len() {
            true => self.all(args),
            false => Err(self.usage(name, signature, call)),
        }
    }

    /// The distance moves with a coordinate, which it cannot if either has a value of its own.
    fn can_move(&self, of: &Ast, variable: &Ast) -> Result<(), Error> {
        let Syntax::Name(name) = &variable.syntax else {
            return Ok(());
        };
        let has_distance = of.any(&|part| matches!(part, Syntax::Name(own) if own == "r"));
        let is_free = |axis: Axis| self.scope.value(&axis.to_string()) == axis.expr();
        match Axis::named(name) {
            Some(axis @ Axis::Coordinate(_))
                if has_distance && !(is_free(axis) && is_free(Axis::Distance)) =>
            {
                Err(self.error(
                    "r moves with a coordinate only in a model; write it in coordinates here",
                    variable,
                ))
            }
            _ => Ok(()),
        }
    }

    /// A variable of the lag that an operator acts along, and the real constant after it.
    fn step(&self, variable: &Ast, size: &Ast) -> Result<(Axis, Expr), Error> {
        let axis = match &variable.syntax {
            Syntax::Name(name) => Axis::named(name)
                .filter(|axis| *axis != Axis::Distance && axis.expr() == self.scope.value(name)),
            _ => None,
        };
        let axis =
            axis.ok_or_else(|| self.error("expected t or a coordinate, such as x1", variable))?;
        match self.expr(size)? {
            value if value.axes().is_empty() && value.is_real() => Ok((axis, value)),
            _ => Err(self.error("expected a real constant", size)),
        }
    }

    /// A call of `window`, `second_difference` or `diff`, with its parts.
    pub(super) fn operation(
        &self,
        name: &str,
        args: &[Ast],
        whole: &Ast,
    ) -> Result<Operation, Error> {
        let (operator, base, result) = match (name, args) {
            ("window", [of, variable, size]) => {
                self.can_move(of, variable)?;
                let (base, (axis, width)) = (self.expr(of)?, self.step(variable, size)?);
                if (-&width).is_nonnegative() {
                    return Err(self.error("the width of a window is positive", size));
                }
                let known = "this window has no known closed form; in its variable v the model must be a sum of terms |v|^k*exp(-a*|v|^p), |v|^k*(a+b*|v|^p)^q or damped waves";
                let result = base.window(axis, &width).ok_or_else(|| self.error(known, whole))?;
                (Operator::Window(axis, width), base, result)
            }
            ("second_difference", [of, pairs @ ..]) if !pairs.is_empty() && pairs.len() % 2 == 0 => {
                let mut step: Vec<(Axis, Expr)> = Vec::new();
                for pair in pairs.chunks(2) {
                    self.can_move(of, &pair[0])?;
                    let next = self.step(&pair[0], &pair[1])?;
                    if step.iter().any(|(axis, _)| *axis == next.0) {
                        return Err(self.error("this variable has a step already", &pair[0]));
                    }
                    step.push(next);
                }
                let base = self.expr(of)?;
                let result = base.second_difference(&step);
                (Operator::SecondDifference(step), base, result)
            }
            ("diff", [of, variable, order]) => {
                let (axis, order) = self.step(variable, order)?;
                let order = order.as_int().and_then(|n| u32::try_from(n).ok()).unwrap_or(0);
                (Operator::Derivative(axis, order), self.expr(of)?, self.expr(whole)?)
            }
            ("window", _) => return Err(self.error("`window` is written window(C, t, width)", whole)),
            _ => return Err(self.error("`second_difference` is written second_difference(gamma, t, step), with any more variables and steps after these", whole)),
        };
        Ok(Operation {
            operator,
            base,
            result,
        })
    }

    fn choice(&self, test: &Ast, then: &Ast, otherwise: &Ast) -> Lowered {
        let condition = self.condition(test)?;
        match condition.truth() {
            Some(true) => self.expr(then),
            Some(false) => self.expr(otherwise),
            None => Ok(condition.select(self.expr(then)?, self.expr(otherwise)?)),
        }
    }

    fn derivative(&self, of: &Ast, by: &Ast, order: Option<&Ast>, whole: &Ast) -> Lowered {
        let name = match &by.syntax {
            Syntax::Name(name) if !matches!(name.as_str(), "pi" | "e" | "i") => name,
            _ => return Err(self.error("expected the name of a variable", by)),
        };
        let count = match order {
            None => 1,
            Some(order) => (self.expr(order)?.as_int())
                .filter(|n| (0..=i64::from(DERIVATIVE_ORDER)).contains(n))
                .ok_or_else(|| self.error("the order must be a whole number to 100", order))?,
        };
        self.can_move(of, by)?;
        // A name with a value is differentiated first and takes its value afterwards.
        let point = self.scope.value(name);
        let symbol = match point.node() {
            Node::Sym(symbol) if !self.scope.shares(name, symbol) => symbol.clone(),
            _ => Symbol::generated(&format!("{name}'")),
        };
        let scope = self.scope.clone().with(name, symbol.expr());
        let (text, scope) = (self.text, &scope);
        let freed = Lowering { text, scope };
        let mut value = freed.expr(of)?;
        if point.is_constant() {
            self.expr(of)?;
            if freed.is_defined(of, &Gate::new(None)) != Ok(true) {
                let doubt = format!("this is not proved to be defined as `{name}` varies");
                return Err(self.error(doubt, of));
            }
        }
        let axis = point.axes().pop().filter(|axis| axis.symbol() == symbol);
        let derive = |of: &Expr| axis.map_or_else(|| of.diff(&symbol), |axis| of.diff_along(axis));
        for step in 0..count {
            value = derive(&if step == 0 { value } else { value.expand() });
            if value.is_undefined() {
                return Err(self.error(
                    "there is no derivative in an order or of a complex modulus",
                    whole,
                ));
            }
            value = self.checked(value, whole)?;
        }
        // A test is taken to keep its sign just above a point, unless it is 0 there.
        let may_jump = |part: &Expr| matches!(part.node(), Node::If(_, tested, ..) if tested.may_jump_without_a_test());
        if count > 0 && value.any(&may_jump) {
            return Err(self.error("there is no derivative across a test that may jump", whole));
        }
        let from = |side| value.approached(side, &derive, axis);
        let value = match from(1) {
            _ if count == 0 => value,
            above if axis.is_some() || symbol == Symbol::w() => above,
            above => Expr::branch(Test::Equal, &above - from(-1), above, Expr::undefined()),
        };
        let at_point = value.through(&|part| part.subs(&symbol, &point));
        Ok(if symbol.expr() == point {
            value
        } else {
            at_point.unwrap_or_else(Expr::undefined)
        })
    }
}
