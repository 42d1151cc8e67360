//! What must hold for a formula, as it was written, to be defined and real. Canonical forms forget
//! this: they cancel a/a and sqrt(a)^2.

use super::func::SIGNATURES;
use super::lower::Lowering;
use super::syntax::{Ast, Syntax, parse};
use super::{Condition, Expr, Func, Node, Operator, Relation, Scope, Symbol};
use crate::Error;

/// Conditions under which every operation in a text is defined and real. They are sufficient, and
/// may ask a little more than is necessary.
#[derive(Default)]
pub(crate) struct Requirements {
    /// A stored certificate has one proof for each of these, so the list must never change.
    pub(crate) listed: Vec<Condition>,
    /// What a call asks as it was written, which its simplified form may not show.
    pub(crate) implied: Vec<Condition>,
    /// Each call, as it was written and as it was simplified.
    pub(crate) calls: Vec<Expr>,
}

impl Scope {
    /// The requirements of a formula or a condition.
    pub(crate) fn requirements(&self, text: &str) -> Result<Requirements, Error> {
        Requirements::of(&Lowering { text, scope: self }, &parse(text)?)
    }
}

fn compared(value: Expr, relation: Relation) -> Condition {
    Condition::Compare(value, relation, Expr::int(0))
}

/// What one operation asks of its operands. With `smooth`, it must be analytic there too.
pub(crate) fn asked_by(node: &Expr, smooth: bool) -> Vec<Condition> {
    use Func::*;
    let positive = |value: &Expr| compared(value.clone(), Relation::Greater);
    let edge = if smooth {
        Relation::Greater
    } else {
        Relation::GreaterEq
    };
    match node.node() {
        Node::Pow(base, exponent) => asked_by_power(base, exponent, smooth),
        Node::Call(func, args) => match (func, args.as_slice()) {
            (BesselJ | BesselI, [order, _]) if order.is_integer() => Vec::new(),
            (
                Log | Gamma | Polygamma | Expint | BesselJ | BesselI | BesselK | BesselY | HyperU,
                [.., x],
            ) => vec![positive(x)],
            (Tan, [x]) => vec![compared(x.cos(), Relation::NotEqual)],
            (Asin | Acos, [x]) => vec![compared(-x + 1, edge), compared(x + 1, edge)],
            (Hyp1f1, [_, b, _]) => vec![positive(b)],
            (Hyp2f1, [_, _, c, x]) => vec![positive(c), positive(&(-x + 1))],
            (Abs | Pos | Min | Max, _) if smooth => vec![positive(&Expr::int(0))],
            _ => Vec::new(),
        },
        Node::If(..) if !smooth => Vec::new(),
        Node::I => vec![positive(node)],
        Node::Undefined | Node::If(..) => vec![positive(&Expr::int(0))],
        _ => Vec::new(),
    }
}

fn asked_by_power(base: &Expr, exponent: &Expr, smooth: bool) -> Vec<Condition> {
    let relation = match exponent.is_integer() {
        true if !exponent.leads_with_minus() => return Vec::new(),
        true => Relation::NotEqual,
        false if exponent.is_positive() && !smooth => Relation::GreaterEq,
        false => Relation::Greater,
    };
    vec![compared(base.clone(), relation)]
}

impl Requirements {
    fn of(lowering: &Lowering, ast: &Ast) -> Result<Self, Error> {
        let mut found = Self::default();
        found.gather(lowering, ast)?;
        found.listed.retain(|own| own.truth() != Some(true));
        Ok(found)
    }

    fn conditions(self) -> Vec<Condition> {
        [self.listed, self.implied].concat()
    }

    fn gather(&mut self, lowering: &Lowering, ast: &Ast) -> Result<(), Error> {
        let value = |part: &Ast| lowering.expr(part);
        let found = &mut self.listed;
        let parts: Vec<&Ast> = match &ast.syntax {
            Syntax::Number(_) => Vec::new(),
            Syntax::Name(_) => {
                value(ast)?.visit(&mut |node| found.extend(asked_by(node, false)));
                Vec::new()
            }
            Syntax::Sum(terms) => terms.iter().map(|term| &term.1).collect(),
            Syntax::Product(factors) => {
                for (_, divisor) in factors.iter().filter(|factor| factor.0) {
                    found.push(compared(value(divisor)?, Relation::NotEqual));
                }
                factors.iter().map(|factor| &factor.1).collect()
            }
            Syntax::Power(base, exponent) => {
                found.extend(asked_by_power(&value(base)?, &value(exponent)?, false));
                vec![base, exponent]
            }
            Syntax::Call(name, args) if name == "sqrt" => {
                found.push(compared(value(&args[0])?, Relation::GreaterEq));
                args.iter().collect()
            }
            // A function, or a named model, asks what its written-out form does; a derivative asks
            // that its argument be smooth.
            Syntax::Call(name, args) => {
                if name == "diff" {
                    value(&args[0])?.visit(&mut |node| found.extend(asked_by(node, true)));
                } else if name == "log" {
                    found.push(compared(value(&args[0])?, Relation::Greater));
                }
                let call = value(ast)?;
                call.visit(&mut |node| found.extend(asked_by(node, false)));
                self.calls.push(call);
                self.as_written(lowering, name, args, ast)?;
                args.iter().collect()
            }
            Syntax::Compare(parts, relations) => {
                // An order takes real operands, as `pos` does.
                if relations.iter().any(|own| own.is_order()) {
                    let ordered = |side| Expr::raw(Node::Call(Func::Pos, vec![side]));
                    self.calls
                        .extend(lowering.all(parts)?.into_iter().map(ordered));
                }
                parts.iter().collect()
            }
            Syntax::And(parts) | Syntax::Or(parts) => parts.iter().collect(),
        };
        parts
            .into_iter()
            .try_for_each(|part| self.gather(lowering, part))
    }

    fn as_written(
        &mut self,
        lowering: &Lowering,
        name: &str,
        args: &[Ast],
        call: &Ast,
    ) -> Result<(), Error> {
        if let Some((func, ..)) = SIGNATURES.iter().find(|own| own.1 == name) {
            let written = Expr::raw(Node::Call(*func, lowering.all(args)?));
            // What is asked of a constant is left to lowering and to the simplified call.
            let asked = asked_by(&written, false).into_iter();
            self.implied
                .extend(asked.filter(|own| own.truth().is_none()));
            self.calls.push(written);
        } else if let Some((text, scope)) = lowering.named_model(call)? {
            self.implied.extend(scope.requirements(text)?.conditions());
        } else if name == "if" {
            let test = lowering.condition(&args[0])?;
            self.calls.push(test.select(1.into(), 0.into()));
        } else if name == "diff" {
            // The operand must be defined nearby too, so what it asks must be smooth and strict.
            let moving = lowering.expr(&args[1])?.symbols();
            for condition in Self::of(lowering, &args[0])?.conditions() {
                if let Condition::Compare(value, relation, _) = condition
                    && moving.iter().any(|symbol| value.has(symbol))
                {
                    value.visit(&mut |node| self.implied.extend(asked_by(node, true)));
                    let is_closed = relation == Relation::GreaterEq;
                    self.implied
                        .extend(is_closed.then(|| compared(value, Relation::Greater)));
                }
            }
        } else if matches!(name, "window" | "second_difference") {
            // An operator evaluates its operand at other lags.
            let of_operand = Self::of(lowering, &args[0])?.conditions();
            let operator = lowering.operation(name, args, call)?.operator;
            for side in [1, -1] {
                let moved = |part: &Expr| match &operator {
                    Operator::SecondDifference(step) => part.shifted(step, side),
                    Operator::Window(axis, _) | Operator::Derivative(axis, _) => {
                        let anywhere = Symbol::generated("v").into_positive().expr();
                        part.subs(&axis.symbol(), &(anywhere * side))
                    }
                };
                self.implied
                    .extend(of_operand.iter().map(|own| own.map(&moved)));
            }
            if let Operator::Window(_, width) = operator {
                self.implied.push(compared(width, Relation::Greater));
            }
        }
        Ok(())
    }
}
