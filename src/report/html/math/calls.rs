//! Functions in their usual notation. Any other call is set as it is written.

use super::set::{Edge, Level, Set};
use super::{NARROW, Setter, fraction, names};
use crate::formula::syntax::{Ast, Syntax};

/// An exponential whose argument has more ems than this is written exp(…).
const LONGEST_EXPONENT: f64 = 5.0;

fn upright(name: &str) -> Set {
    let element = format!("<mi mathvariant=\"normal\">{name}</mi>");
    Set::atom(element, Edge::Function)
}

/// ₂F₁ for `p` = 2.
fn hypergeometric(p: usize) -> Set {
    let element = format!(
        "<mmultiscripts><mi>F</mi><mn>1</mn><mrow></mrow><mprescripts></mprescripts><mn>{p}</mn><mrow></mrow></mmultiscripts>"
    );
    Set::atom(element, Edge::Function)
}

impl Setter<'_> {
    pub(super) fn call(self, name: &str, args: &[Ast]) -> Set {
        let is_loose = self.width(args) > NARROW;
        let of = |function: Set, inside: Set| Set {
            starts: Edge::Function,
            ..function.then(
                "<mo>\u{2061}</mo>",
                inside.between(['(', ')'], is_loose),
                Level::Atom,
            )
        };
        let with_order = |letter: &str, order, x| {
            of(names::name(letter).indexed(self.script(order)), self.set(x))
        };
        match (name, args) {
            ("exp", [x]) if !self.is_script && self.width([x]) <= LONGEST_EXPONENT => Set {
                starts: Edge::Function,
                ..names::name("e").raised(&self.script(x))
            },
            ("sqrt", [x]) if self.width([x]) <= self.room => self.root(x),
            ("abs", [x]) => self.modulus(x, is_loose),
            ("pos", [x]) => {
                let plus = "<mo lspace=\"0\" rspace=\"0\">+</mo>";
                self.bracketed(self.set(x), [x]).indexed(plus.into())
            }
            ("gamma", [x]) => of(upright("Γ"), self.set(x)),
            ("asin" | "acos" | "atan", [x]) => {
                of(upright(&format!("arc{}", &name[1..])), self.set(x))
            }
            ("besselj" | "bessely" | "besseli" | "besselk", [order, x]) => {
                with_order(&name["bessel".len()..].to_uppercase(), order, x)
            }
            ("expint", [order, x]) => with_order("E", order, x),
            ("polygamma", [order, x]) => {
                let order = Set::atom(self.script(order), Edge::Other).between(['(', ')'], false);
                of(names::name("psi").raised(&order.element()), self.set(x))
            }
            ("hyperu", [_, _, _]) => of(names::name("U"), self.list(args, ",")),
            ("hyp1f1", [_, _, _]) => of(hypergeometric(1), self.list(args, ";")),
            ("hyp2f1", [_, _, _, _]) => {
                let (upper, rest) = (self.list(&args[..2], ","), self.list(&args[2..], ";"));
                let inside = upper.then("<mo rspace=\".3em\">;</mo>", rest, Level::Logic);
                of(hypergeometric(2), inside)
            }
            ("if", [_, _, _]) if self.can_stack(args) => self.cases(args),
            ("diff", [f, by, order @ ..]) if order.len() <= 1 && self.can_stack(args) => {
                self.derivative(f, by, order.first())
            }
            _ => of(names::name(name), self.list(args, ",")),
        }
    }

    fn root(self, x: &Ast) -> Set {
        let inside = self.set(x);
        Set {
            // The square of a root needs brackets, or it looks like the root of a square.
            level: Level::Power,
            is_tall: inside.is_tall,
            ..Set::atom(format!("<msqrt>{}</msqrt>", inside.element()), Edge::Other)
        }
    }

    /// Bars do not show which of them pair, so those around others are written out.
    fn modulus(self, x: &Ast, is_loose: bool) -> Set {
        let inside = self.set(x);
        if inside.row().contains(">|<") {
            let inside = inside.between(['(', ')'], is_loose);
            return upright("abs").then("<mo>\u{2061}</mo>", inside, Level::Atom);
        }
        Set {
            starts: Edge::Function,
            ..inside.between(['|', '|'], is_loose)
        }
    }

    /// `if(a, x, if(b, y, z))` has three rows, and each but the first says "else".
    fn cases(self, mut args: &[Ast]) -> Set {
        let mut rows = String::new();
        let row = |value: &Ast, words: &str, test: String| {
            let value = self.set(value).element();
            format!("<mtr><mtd>{value}</mtd><mtd><mtext>{words}</mtext>{test}</mtd></mtr>")
        };
        loop {
            let words = if rows.is_empty() { "if" } else { "else if" };
            let test = self.set(&args[0]).element();
            rows += &row(&args[1], &format!("{words}\u{a0}"), test);
            match &args[2].syntax {
                Syntax::Call(name, inner) if name == "if" && inner.len() == 3 => args = inner,
                _ => break,
            }
        }
        rows += &row(&args[2], "otherwise", String::new());
        let element = format!("<mrow><mo>{{</mo><mtable>{rows}</mtable></mrow>");
        Set {
            level: Level::Cases,
            is_tall: true,
            ..Set::atom(element, Edge::Other)
        }
    }

    fn derivative(self, f: &Ast, by: &Ast, order: Option<&Ast>) -> Set {
        let repeated = |set: Set| match order {
            Some(order) => set.raised(&self.script(order)),
            None => set,
        };
        let partial = |order: Set, of: Set| order.then("", of, Level::Product);
        let top = partial(repeated(upright("∂")), self.operand(f, Level::Atom));
        let bottom = partial(upright("∂"), repeated(self.operand(by, Level::Atom)));
        fraction(&top, &bottom)
    }
}
