//! Hypotheses that cannot all hold.
//!
//! Each hypothesis is a fact `e > 0`, `e ≥ 0`, `e = 0` or `e ≠ 0`. A step picks a fact that is
//! linear in a parameter, e = a + b·p with b ≠ 0, and puts p = (s − a)/b everywhere, s being a new
//! positive number, a new square, or 0. Values that meet the old facts give values that meet the
//! new ones, so a fact that is false by its structure refutes the hypotheses.

use serde::{Deserialize, Serialize};

use super::Statement;
use crate::Error;
use crate::formula::{Condition, Expr, Node, Relation, Scope, Symbol};

/// Solve the fact with this index for this parameter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Elimination {
    pub(crate) fact: usize,
    pub(crate) parameter: String,
}

impl Condition {
    /// The parts that must all hold.
    pub(crate) fn conjuncts(&self) -> Vec<&Condition> {
        match self {
            Condition::And(parts) => parts.iter().flat_map(Condition::conjuncts).collect(),
            _ => vec![self],
        }
    }
}

/// `expr` compared with 0, by anything but < and ≤.
#[derive(Clone)]
struct Fact {
    expr: Expr,
    relation: Relation,
    origin: String,
}

impl Fact {
    fn all(condition: &Condition) -> Vec<Fact> {
        let one = |part: &Condition| {
            let Condition::Compare(a, relation, b) = part else {
                return None;
            };
            let (expr, relation) = match relation {
                Relation::Less => (b - a, Relation::Greater),
                Relation::LessEq => (b - a, Relation::GreaterEq),
                _ => (a - b, *relation),
            };
            Some(Fact {
                expr,
                relation,
                origin: part.to_string(),
            })
        };
        condition.conjuncts().into_iter().filter_map(one).collect()
    }

    fn is_false(&self) -> bool {
        let (factor, rest) = self.expr.over_common_factor();
        let forms = [self.expr.clone(), self.expr.expand()];
        let mut forms = forms
            .into_iter()
            .chain(factor.is_positive().then_some(rest));
        forms.any(|form| {
            let negated = (-&form).expand();
            match self.relation {
                Relation::Greater => negated.is_nonnegative(),
                Relation::GreaterEq => negated.is_positive(),
                Relation::Equal => form.is_positive() || negated.is_positive(),
                _ => form.is_zero(),
            }
        })
    }
}

impl Statement {
    /// Symbols for the parameters, positive where a hypothesis says so outright, added to `scope`.
    pub(crate) fn symbols(
        &self,
        scope: Scope,
        names: &[String],
    ) -> Result<(Scope, Vec<Symbol>), Error> {
        let bind = |symbols: &[Symbol]| {
            symbols.iter().fold(scope.clone(), |scope, own| {
                scope.with(own.name(), own.expr())
            })
        };
        let real: Vec<Symbol> = names.iter().map(|name| Symbol::real(name)).collect();
        let facts = Fact::all(&self.hypotheses(&bind(&real), names)?);
        let sharpen = |symbol: Symbol| {
            let shows = |fact: &Fact| {
                let floor = symbol.expr() - &fact.expr;
                match fact.relation {
                    Relation::Greater => floor.is_nonnegative(),
                    Relation::GreaterEq => floor.is_positive(),
                    _ => false,
                }
            };
            if facts.iter().any(shows) {
                Symbol::positive(symbol.name())
            } else {
                symbol
            }
        };
        let symbols: Vec<Symbol> = real.into_iter().map(sharpen).collect();
        Ok((bind(&symbols), symbols))
    }
}

/// What is known of values that meet the hypotheses, if there are any.
#[derive(Clone)]
pub(crate) struct Facts {
    facts: Vec<Fact>,
    /// The steps so far, in words.
    steps: Vec<String>,
}

impl Facts {
    /// The hypotheses in one dimension, or with d a symbol.
    pub(crate) fn new(statement: &Statement, dim: Option<u32>) -> Option<Self> {
        let names = statement.variables().ok()?.parameters;
        let d = dim.map_or(Symbol::positive("d").expr(), |dim| Expr::int(dim.into()));
        let (scope, _) = statement
            .symbols(Scope::default().with("d", d.clone()), &names)
            .ok()?;
        let parts = vec![
            statement.hypotheses(&scope, &names).ok()?,
            Condition::Compare(d, Relation::GreaterEq, Expr::int(1)),
        ];
        Some(Self {
            facts: Fact::all(&Condition::And(parts)),
            steps: Vec::new(),
        })
    }

    /// The steps that might be taken.
    pub(crate) fn eliminations(&self) -> Vec<Elimination> {
        let open = self
            .facts
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, own)| !matches!(own.expr.node(), Node::Sym(_)));
        let each = open.flat_map(|(fact, own)| {
            let symbols = own.expr.symbols().into_iter();
            symbols.map(move |symbol| Elimination {
                fact,
                parameter: symbol.name().into(),
            })
        });
        each.collect()
    }

    pub(crate) fn eliminate(&self, step: &Elimination) -> Option<Self> {
        let fact = self.facts.get(step.fact)?;
        let symbol = fact
            .expr
            .symbols()
            .into_iter()
            .find(|own| own.name() == step.parameter)?;
        let [offset, slope] = <[Expr; 2]>::try_from(fact.expr.coefficients(&symbol)?).ok()?;
        (slope.is_positive() || (-&slope).is_positive()).then_some(())?;
        // A later step names the slack by this label, which no parameter's name can be.
        let name = format!("s{}", "′".repeat(self.steps.len() + 1));
        let slack = Symbol::generated(&name);
        let (slack, range) = match fact.relation {
            Relation::Greater => (slack.into_positive().expr(), format!(" with {name} > 0")),
            Relation::GreaterEq => (slack.expr().pow(2), String::new()),
            Relation::Equal => (Expr::int(0), String::new()),
            _ => return None,
        };
        let value = (slack - offset) / slope;
        let put = |own: &Fact| Fact {
            expr: own.expr.subs(&symbol, &value),
            ..own.clone()
        };
        let mut next = Self {
            facts: self.facts.iter().map(put).collect(),
            steps: self.steps.clone(),
        };
        next.steps.push(format!(
            "`{}` gives `{} = {value}`{range}",
            fact.origin,
            symbol.name()
        ));
        Some(next)
    }

    /// The argument in words, if a fact is now false.
    pub(crate) fn contradiction(&self) -> Option<String> {
        let fact = self.facts.iter().find(|fact| fact.is_false())?;
        let reads = Condition::Compare(fact.expr.expand(), fact.relation, Expr::int(0));
        let last = format!(
            "`{}` reads `{reads}`, which the signs of its terms rule out",
            fact.origin
        );
        Some(
            self.steps
                .iter()
                .cloned()
                .chain([last])
                .collect::<Vec<_>>()
                .join("; then "),
        )
    }
}
