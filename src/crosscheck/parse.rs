//! The parser of the formula language. It explains no error: what it cannot read, it abstains on.

use num_bigint::BigInt;

use super::Fault::Unknown;
use super::Outcome;
use super::function::Function;
use super::number::{Ratio, ratio, whole};
use super::tree::{Kind, Relation, Tree};

const DEEPEST: usize = 48;
const LARGEST: usize = 20_000;
/// A longer number is not read, and a larger decimal exponent stays a power of ten.
const MOST_DIGITS: usize = 3_000;
const EXACT_EXPONENT: u32 = 300;

/// The named correlations, in h and then a and b.
const CORRELATIONS: [(&str, usize, &str); 20] = [
    ("nugget", 1, "if(h = 0, 1, 0)"),
    ("exponential", 1, "exp(-h)"),
    ("gaussian", 1, "exp(-h^2)"),
    ("stable", 2, "exp(-h^a)"),
    ("matern", 2, "2^(1-a)/gamma(a)*h^a*besselk(a, h)"),
    ("cauchy", 2, "(1+h^2)^(-a)"),
    ("gencauchy", 3, "(1+h^a)^(-b/a)"),
    ("dagum", 3, "1-(h^a/(1+h^a))^b"),
    ("wave", 1, "sinc(h)"),
    ("bessel", 2, "gamma(a+1)*besselj(a, h)/(h/2)^a"),
    ("triangular", 1, "pos(1-h)"),
    ("circular", 1, "if(h<1, 2/pi*(acos(h)-h*sqrt(1-h^2)), 0)"),
    ("spherical", 1, "if(h<1, 1-3/2*h+h^3/2, 0)"),
    ("pentaspherical", 1, "if(h<1, 1-15/8*h+5/4*h^3-3/8*h^5, 0)"),
    ("cubic", 1, "if(h<1, 1-7*h^2+35/4*h^3-7/2*h^5+3/4*h^7, 0)"),
    ("askey", 2, "pos(1-h)^a"),
    ("wendland2", 1, "pos(1-h)^4*(1+4*h)"),
    ("wendland4", 1, "pos(1-h)^6*(1+6*h+35/3*h^2)"),
    ("wendland6", 1, "pos(1-h)^8*(1+8*h+25*h^2+32*h^3)"),
    ("bohman", 1, "if(h<1, (1-h)*cos(pi*h)+sin(pi*h)/pi, 0)"),
];

const RELATIONS: [(&str, Relation); 7] = [
    ("<=", Relation::AtMost),
    (">=", Relation::AtLeast),
    ("==", Relation::Equal),
    ("!=", Relation::Unequal),
    ("<", Relation::Less),
    (">", Relation::Greater),
    ("=", Relation::Equal),
];

pub(super) fn parse(text: &str) -> Outcome<Tree> {
    parse_with(text, &[])
}

/// Reads `text`, in which each of the given names stands for a tree.
pub(super) fn parse_with(text: &str, bound: &[(&str, Tree)]) -> Outcome<Tree> {
    let mut parser = Parser {
        rest: text,
        bound,
        depth: 0,
    };
    let tree = parser.disjunction().ok_or(Unknown)?;
    let is_whole = parser.rest.trim().is_empty() && tree.size <= LARGEST;
    is_whole.then_some(tree).ok_or(Unknown)
}

struct Parser<'a> {
    rest: &'a str,
    bound: &'a [(&'a str, Tree)],
    depth: usize,
}

/// One part alone, or several under an operator.
fn joined(kind: Kind, mut parts: Vec<Tree>) -> Option<Tree> {
    match parts.len() {
        1 => parts.pop(),
        _ => Some(Tree::new(kind, parts)),
    }
}

impl<'a> Parser<'a> {
    fn eat(&mut self, token: &str) -> bool {
        let after = self.rest.trim_start().strip_prefix(token);
        after.inspect(|rest| self.rest = rest).is_some()
    }

    fn take(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let end = self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len());
        let (taken, rest) = self.rest.split_at(end);
        self.rest = rest;
        taken
    }

    /// A name is anything between operators, so that a proof's own variables can be read too.
    fn word(&mut self) -> &'a str {
        self.rest = self.rest.trim_start();
        self.take(|c| !c.is_whitespace() && !"+-*/^(),<>=!".contains(c))
    }

    fn keyword(&mut self, keyword: &str) -> bool {
        let before = self.rest;
        let found = self.word() == keyword;
        if !found {
            self.rest = before;
        }
        found
    }

    fn nested(&mut self, inner: fn(&mut Self) -> Option<Tree>) -> Option<Tree> {
        self.depth += 1;
        let tree = (self.depth <= DEEPEST).then(|| inner(self))?;
        self.depth -= 1;
        tree
    }

    fn disjunction(&mut self) -> Option<Tree> {
        let mut parts = vec![self.conjunction()?];
        while self.keyword("or") {
            parts.push(self.conjunction()?);
        }
        joined(Kind::Or, parts)
    }

    fn conjunction(&mut self) -> Option<Tree> {
        let mut parts = vec![self.comparison()?];
        while self.keyword("and") {
            parts.push(self.comparison()?);
        }
        joined(Kind::And, parts)
    }

    fn comparison(&mut self) -> Option<Tree> {
        let (mut left, mut links) = (self.sum()?, Vec::new());
        while let Some((_, relation)) = RELATIONS.iter().find(|(token, _)| self.eat(token)) {
            let right = self.sum()?;
            links.push(Tree::new(Kind::Compare(*relation), [left, right.clone()]));
            left = right;
        }
        match links.is_empty() {
            true => Some(left),
            false => joined(Kind::And, links),
        }
    }

    fn sum(&mut self) -> Option<Tree> {
        let mut terms = vec![self.product()?];
        loop {
            if self.eat("+") {
                terms.push(self.product()?);
            } else if self.eat("-") {
                terms.push(self.product()?.negated());
            } else {
                return joined(Kind::Sum, terms);
            }
        }
    }

    fn product(&mut self) -> Option<Tree> {
        let mut factors = vec![self.signed()?];
        loop {
            if self.eat("*") {
                factors.push(self.signed()?);
            } else if self.eat("/") {
                factors.push(Tree::new(Kind::Reciprocal, [self.signed()?]));
            } else {
                return joined(Kind::Product, factors);
            }
        }
    }

    fn signed(&mut self) -> Option<Tree> {
        if self.eat("-") {
            return Some(self.nested(Self::signed)?.negated());
        }
        if self.eat("+") {
            return self.nested(Self::signed);
        }
        let base = self.atom()?;
        match self.eat("^") || self.eat("**") {
            true => Some(Tree::new(Kind::Power, [base, self.nested(Self::signed)?])),
            false => Some(base),
        }
    }

    fn atom(&mut self) -> Option<Tree> {
        if self.eat("(") {
            return self.nested(Self::disjunction).filter(|_| self.eat(")"));
        }
        self.rest = self.rest.trim_start();
        if (self.rest).starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            return self.number();
        }
        let name = Some(self.word()).filter(|name| !name.is_empty())?;
        if !self.eat("(") {
            let bound = self.bound.iter().find(|(own, _)| *own == name);
            return Some(bound.map_or_else(|| Tree::name(name), |(_, tree)| tree.clone()));
        }
        let mut args = vec![self.nested(Self::disjunction)?];
        while self.eat(",") {
            args.push(self.nested(Self::disjunction)?);
        }
        self.eat(")").then(|| call(name, args))?
    }

    fn number(&mut self) -> Option<Tree> {
        let written = self.take(|c| c.is_ascii_digit() || c == '.');
        let (units, fraction) = written.split_once('.').unwrap_or((written, ""));
        (written.len() <= MOST_DIGITS).then_some(())?;
        let digits: BigInt = [units, fraction].concat().parse().ok()?;
        let mut exponent = -(fraction.len() as i64);
        if let Some(signed) = self.rest.strip_prefix(['e', 'E']) {
            self.rest = signed.strip_prefix(['+', '-']).unwrap_or(signed);
            let size: u32 = self.take(|c| c.is_ascii_digit()).parse().ok()?;
            exponent += i64::from(size) * if signed.starts_with('-') { -1 } else { 1 };
        }
        let digits = Ratio::from_integer(digits);
        Some(match exponent {
            0 => Tree::number(digits),
            _ if exponent.unsigned_abs() <= u64::from(EXACT_EXPONENT) => {
                Tree::number(digits * whole(10).pow(exponent as i32))
            }
            _ => {
                let power = Tree::new(Kind::Power, [10, exponent].map(whole).map(Tree::number));
                Tree::new(Kind::Product, [Tree::number(digits), power])
            }
        })
    }
}

fn call(name: &str, mut args: Vec<Tree>) -> Option<Tree> {
    let one = || Tree::number(whole(1));
    let kind = match (name, args.len()) {
        ("if", 3) => Kind::If,
        ("window", 3) => Kind::Window,
        ("sqrt", 1) => {
            args.push(Tree::number(ratio(1, 2)));
            Kind::Power
        }
        ("diff", 2 | 3) => {
            let variable = args.remove(1).as_name()?.into();
            args.resize_with(2, one);
            Kind::Derivative(variable)
        }
        ("second_difference", count) if count % 2 == 1 => return second_difference(&args),
        ("min" | "max", 3..DEEPEST) => {
            let first = args.remove(0);
            return call(name, vec![first, call(name, args)?]);
        }
        (_, count) => match Function::named(name, count) {
            Some(function) => Kind::Call(function),
            None => return correlation(name, args),
        },
    };
    Some(Tree::new(kind, args))
}

fn second_difference(args: &[Tree]) -> Option<Tree> {
    let (of, pairs) = (&args[0], args[1..].chunks(2));
    let axes = pairs
        .clone()
        .map(|pair| pair[0].as_name().map(String::from));
    let axes: Vec<String> = axes.collect::<Option<_>>()?;
    let shifted = |side: fn(&Tree) -> Tree| {
        let steps = pairs.clone().map(|pair| side(&pair[1]));
        let parts: Vec<Tree> = [of.clone()].into_iter().chain(steps).collect();
        Tree::new(Kind::Shifted(axes.clone()), parts)
    };
    let [ahead, behind] = [Tree::clone, Tree::negated].map(shifted);
    let terms = [ahead, behind, of.negated(), of.negated()];
    Some(Tree::new(Kind::Sum, terms))
}

fn correlation(name: &str, mut args: Vec<Tree>) -> Option<Tree> {
    let is_it = |entry: &&(&str, usize, &str)| entry.0 == name && entry.1 == args.len();
    let definition = CORRELATIONS.iter().find(is_it)?.2;
    args[0] = Tree::new(Kind::Call(Function::Abs), [args[0].clone()]);
    let bound: Vec<_> = ["h", "a", "b"].into_iter().zip(args).collect();
    let read = |text| parse_with(text, &bound).ok();
    let positive = match name {
        "matern" => "a",
        "bessel" => "a + 1",
        _ => return read(definition),
    };
    let parts = [read(definition)?, read("h")?, read(positive)?];
    Some(Tree::new(Kind::Normalised, parts))
}
