//! What is known in one branch of a proof.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use super::{Fact, Signs};
use crate::budget::Budget;
use crate::formula::syntax::{Syntax, parse};
use crate::formula::{Axis, Condition, Expr, Node, Symbol, asked_by};

/// A set of points: the real values of the symbols, positive where they are typed so, at which all
/// the facts hold. Whatever is derived of an expression holds at each such point where it is defined,
/// and no rewrite makes it undefined at one.
#[derive(Clone)]
pub(crate) struct Context<'a> {
    pub(super) budget: &'a Budget,
    symbols: BTreeMap<String, Symbol>,
    facts: Vec<Fact>,
    /// The facts with their factors of known sign taken out.
    pub(super) cores: Vec<Fact>,
    /// The cores of each list of facts that this context or a relative has had.
    known_cores: Rc<RefCell<HashMap<Vec<Fact>, Vec<Fact>>>>,
    /// What each name that was solved for stands for.
    solved: BTreeMap<String, Expr>,
    pub(super) factored: RefCell<HashMap<Expr, Expr>>,
    /// With the depth of reasoning that found each.
    pub(super) signs: RefCell<HashMap<Expr, (u32, Signs)>>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(symbols: impl IntoIterator<Item = Symbol>, budget: &'a Budget) -> Self {
        Self {
            budget,
            symbols: symbols
                .into_iter()
                .map(|symbol| (symbol.name().into(), symbol))
                .collect(),
            facts: Vec::new(),
            cores: Vec::new(),
            known_cores: Rc::default(),
            solved: BTreeMap::new(),
            factored: RefCell::default(),
            signs: RefCell::default(),
        }
    }

    pub(crate) fn budget(&self) -> &'a Budget {
        self.budget
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = &Symbol> {
        self.symbols.values()
    }

    pub(crate) fn symbol(&self, name: &str) -> Option<&Symbol> {
        self.symbols
            .get(name)
            .filter(|own| own.spelling().is_some())
    }

    /// What a name in a certificate stands for.
    pub(super) fn meaning(&self, name: &str) -> Option<Expr> {
        let own = self.symbol(name).map(Symbol::expr);
        own.or_else(|| self.solved.get(name).cloned())
    }

    /// Whether this is a name that a formula could use, and has no meaning yet, nor one that a
    /// density will give it.
    pub(crate) fn is_fresh(&self, name: &str) -> bool {
        parse(name).is_ok_and(|ast| matches!(ast.syntax, Syntax::Name(own) if own == name))
            && self.meaning(name).is_none()
            && !matches!(name, "pi" | "e" | "i" | "w" | "tau" | "d")
            && Axis::named(name).is_none()
            && name
                .strip_prefix('w')
                .is_none_or(|index| index.parse::<u32>().is_err())
    }

    /// Whether a symbol stands in an exponent of what another was solved as.
    pub(crate) fn is_exponent(&self, symbol: &Symbol) -> bool {
        let in_exponent =
            |part: &Expr| matches!(part.node(), Node::Pow(_, exponent) if exponent.has(symbol));
        self.solved.values().any(|value| value.any(&in_exponent))
    }

    pub(super) fn facts(&self) -> &[Fact] {
        &self.facts
    }

    /// The facts, each in the simplest form that has its sign.
    pub(crate) fn cores(&self) -> &[Fact] {
        &self.cores
    }

    /// An expression in this context's own symbols: names that were solved for take their values.
    /// It is undefined if it has any other name.
    pub(crate) fn read(&self, expr: &Expr) -> Expr {
        match expr.node() {
            _ if expr.is_constant() => expr.clone(),
            Node::Sym(symbol) => symbol
                .spelling()
                .and_then(|name| self.meaning(name))
                .unwrap_or_else(Expr::undefined),
            _ => expr.map(|child| self.read(child)),
        }
    }

    /// The same symbols under other facts, whose cores are known.
    fn with_cores(&self, facts: Vec<Fact>, cores: Vec<Fact>) -> Self {
        Self {
            facts,
            cores,
            known_cores: self.known_cores.clone(),
            solved: self.solved.clone(),
            ..Self::new(self.symbols().cloned(), self.budget)
        }
    }

    /// The same symbols under other facts.
    fn with_facts(&self, mut facts: Vec<Fact>) -> Self {
        facts.retain(|fact| !fact.value.is_undefined());
        facts.sort_by_key(|fact| fact.value.size());
        if let Some(cores) = self.known_cores.borrow().get(&facts) {
            return self.with_cores(facts, cores.clone());
        }
        let mut next = self.with_cores(Vec::new(), Vec::new());
        for fact in facts {
            next.assume(fact);
        }
        // A later fact may settle a factor of an earlier one.
        for index in 0..next.cores.len() {
            let core = next.cores.remove(index);
            next.forget();
            let core = next.core(&core);
            next.cores.insert(index, core);
        }
        next.cores.retain(|core| {
            !core
                .value
                .sign()
                .is_some_and(|sign| Signs::of(sign).within(core.signs))
        });
        next.forget();
        // Cores that were found without the work to finish them are true, but weak.
        if self.budget.spend(1).is_some() {
            let mut known = self.known_cores.borrow_mut();
            known.insert(next.facts.clone(), next.cores.clone());
        }
        next
    }

    fn forget(&mut self) {
        self.signs.get_mut().clear();
        self.factored.get_mut().clear();
    }

    fn assume(&mut self, fact: Fact) {
        if !self.sign(&fact.value).within(fact.signs) {
            let core = self.core(&fact);
            self.cores.push(core);
            self.signs.get_mut().clear();
        }
        self.facts.push(fact);
    }

    pub(crate) fn assuming(&self, facts: impl IntoIterator<Item = Fact>) -> Self {
        self.with_facts(self.facts.iter().cloned().chain(facts).collect())
    }

    /// With the sign of a symbol that is new, and so simplifies no other fact.
    pub(crate) fn with_slack(&self, slack: &Symbol, signs: Signs) -> Self {
        let mut next = self.clone();
        if !slack.is_positive() {
            let fact = Fact::new(slack.expr(), signs);
            next.facts.push(fact.clone());
            next.cores.insert(0, fact);
            next.signs.get_mut().retain(|own, _| !own.has(slack));
        }
        next
    }

    /// With one more symbol, of which nothing is known but its type.
    pub(crate) fn with_symbol(&self, symbol: &Symbol) -> Self {
        self.with_symbols([symbol])
    }

    pub(crate) fn with_symbols<'s>(&self, symbols: impl IntoIterator<Item = &'s Symbol>) -> Self {
        let mut next = self.clone();
        let named = |symbol: &Symbol| (symbol.name().into(), symbol.clone());
        next.symbols.extend(symbols.into_iter().map(named));
        next
    }

    /// Without the facts about `symbol`, so that it may vary while the others stay.
    pub(crate) fn freeing(&self, symbol: &Symbol) -> Self {
        let all = self
            .facts
            .iter()
            .chain(&self.cores)
            .filter(|fact| !fact.value.has(symbol));
        let mut kept: Vec<Fact> = Vec::new();
        all.for_each(|fact| kept.extend((!kept.contains(fact)).then(|| fact.clone())));
        self.with_facts(kept)
    }

    /// The same points, where `old` equals `value` at each; `value` may be in a new symbol.
    pub(super) fn substituting(
        &self,
        old: &Symbol,
        value: &Expr,
        new: Option<(Symbol, Signs)>,
    ) -> Self {
        let mut next = self.clone();
        next.symbols.remove(old.name());
        next.solved
            .values_mut()
            .for_each(|own| *own = own.subs(old, value));
        next.solved.insert(old.name().into(), value.clone());
        let mut facts: Vec<Fact> = self
            .facts
            .iter()
            .map(|fact| Fact::new(fact.value.subs(old, value), fact.signs))
            .collect();
        facts.extend(
            old.is_positive()
                .then(|| Fact::new(value.clone(), Signs::POSITIVE)),
        );
        // Variables are typed as positive one by one. The cores are found afresh after the last.
        let is_typing = new.as_ref().is_some_and(|(symbol, _)| {
            symbol.is_positive() && symbol.name() == old.name() && *value == symbol.expr()
        });
        let is_untyped = |x: &Symbol| !x.is_positive() && self.shows(&x.expr(), Signs::POSITIVE);
        let can_wait = is_typing && next.symbols().any(is_untyped);
        if let Some((symbol, signs)) = new {
            facts.push(Fact::new(symbol.expr(), signs));
            next.symbols.insert(symbol.name().into(), symbol);
        }
        if !can_wait {
            return next.with_facts(facts);
        }
        let typed = |core: &Fact| Fact::new(core.value.subs(old, value), core.signs);
        next.with_cores(facts, self.cores.iter().map(typed).collect())
    }

    /// Whether the facts plainly cannot all hold.
    pub(crate) fn is_empty(&self) -> bool {
        self.cores
            .iter()
            .any(|core| self.sign(&core.value).and(core.signs) == Signs::NONE)
    }

    pub(crate) fn shows(&self, value: &Expr, signs: Signs) -> bool {
        !value.is_undefined() && self.sign(value).within(signs)
    }

    /// Whether a model's value at some lag may differ from its limit there, by an `if` or by 0^0.
    pub(crate) fn may_jump(&self, model: &Expr) -> bool {
        model.any(&|part| match part.node() {
            Node::If(..) => true,
            Node::Pow(base, _) if base.axes().is_empty() && part.may_be_indeterminate() => {
                !self.shows(base, Signs::POSITIVE)
            }
            _ => part.may_be_indeterminate(),
        })
    }

    /// Whether an expression is real and analytic at every point.
    pub(crate) fn is_smooth(&self, expr: &Expr) -> bool {
        let met = |condition: &Condition| match condition {
            Condition::Compare(left, relation, right) => {
                let fact = Fact::comparing(left, *relation, right);
                self.shows(&fact.value, fact.signs)
            }
            _ => false,
        };
        expr.children()
            .into_iter()
            .all(|child| self.is_smooth(child))
            && asked_by(expr, true).iter().all(met)
    }
}
