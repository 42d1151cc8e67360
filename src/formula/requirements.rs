//! What must hold for a formula, as it was written, to be defined and real. Canonical forms forget
//! this: they cancel a/a and sqrt(a)^2.

use super::lower::Lowering;
use super::syntax::{Ast, Syntax, parse};
use super::{Condition, Expr, Func, Node, Relation, Scope};
use crate::Error;

impl Scope {
    /// Conditions under which every operation in `text`, a formula or a condition, is defined and
    /// real. They are sufficient, and may ask a little more than is necessary.
    pub(crate) fn requirements(&self, text: &str) -> Result<Vec<Condition>, Error> {
        let mut found = Vec::new();
        gather(&Lowering { text, scope: self }, &parse(text)?, &mut found)?;
        found.retain(|condition| condition.truth() != Some(true));
        Ok(found)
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
        Node::I | Node::Undefined | Node::If(..) => vec![positive(&Expr::int(0))],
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

fn gather(lowering: &Lowering, ast: &Ast, found: &mut Vec<Condition>) -> Result<(), Error> {
    let value = |part: &Ast| lowering.expr(part);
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
            value(ast)?.visit(&mut |node| found.extend(asked_by(node, false)));
            args.iter().collect()
        }
        Syntax::Compare(parts, _) | Syntax::And(parts) | Syntax::Or(parts) => {
            parts.iter().collect()
        }
    };
    parts
        .into_iter()
        .try_for_each(|part| gather(lowering, part, found))
}
