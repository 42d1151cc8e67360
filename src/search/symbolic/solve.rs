//! Choosing the substitutions that turn facts into the signs of free symbols.

use crate::formula::{Expr, Node, Symbol};
use crate::proof::symbolic::{Context, Fact, Goal, Rule, Signs, Slack, isolate};

fn fresh_name(context: &Context) -> String {
    let numbered = (1..).map(|k| format!("s{k}"));
    ["s", "u", "v"]
        .map(String::from)
        .into_iter()
        .chain(numbered)
        .find(|name| context.is_fresh(name))
        .unwrap_or_default()
}

/// The facts that say more than that one symbol is not negative, or the like.
fn unsolved(context: &Context) -> usize {
    context
        .cores()
        .iter()
        .filter(|core| {
            core.signs.is_settled() || !core.value.split_coefficient().1.children().is_empty()
        })
        .count()
}

/// The most promising substitution that leaves fewer facts unsolved, and what it leaves. The
/// facts about `kept` stay. With `products_only`, no variable becomes a sum.
pub(super) fn substitution<'a>(
    context: &Context<'a>,
    goal: &Goal,
    kept: &[Symbol],
    products_only: bool,
) -> Option<(Rule, Context<'a>, Goal)> {
    let candidates = candidates(context, kept).into_iter();
    candidates
        .filter(|(class, _)| !products_only || *class <= 2)
        .find_map(|(class, rule)| {
            let (next, goal) = rule.apply(context, goal).ok()?.subgoals.pop()?;
            let is_progress = unsolved(&next) < unsolved(context)
                || next.symbols().count() < context.symbols().count();
            (class == 0 || is_progress).then_some((rule, next, goal))
        })
}

/// For each variable that two facts bound, the rules that take it to those bounds.
pub(super) fn convexities(context: &Context) -> Vec<Rule> {
    let of_variable = |x: &Symbol| {
        let free = context.freeing(x);
        let cores = context.cores().iter().filter(|core| core.value.has(x));
        let own = x.is_positive().then(|| Expr::int(0));
        let bounds: Vec<Expr> = cores
            .filter_map(|core| isolate(&free, &core.value, &Expr::int(0), x))
            .chain(own)
            .collect();
        let rule = |a: &Expr, b: &Expr| Rule::Convex {
            variable: x.name().into(),
            lower: a.clone(),
            upper: b.clone(),
        };
        if let [a, b, ..] = bounds.as_slice() {
            vec![rule(a, b), rule(b, a)]
        } else {
            Vec::new()
        }
    };
    let bounded = |x: &&Symbol| {
        x.name() != "d"
            && context
                .cores()
                .iter()
                .any(|core| core.value.has(x) && core.value.terms().len() > 1)
    };
    context
        .symbols()
        .filter(bounded)
        .flat_map(of_variable)
        .collect()
}

fn candidates(context: &Context, kept: &[Symbol]) -> Vec<(u8, Rule)> {
    let mut ranked = Vec::new();
    let untyped = context
        .symbols()
        .filter(|x| !x.is_positive() && context.shows(&x.expr(), Signs::POSITIVE));
    let untyped: Vec<Fact> = untyped
        .take(1)
        .map(|x| Fact::new(x.expr(), Signs::POSITIVE))
        .collect();
    for core in if untyped.is_empty() {
        context.cores()
    } else {
        &untyped
    } {
        let value = match core.signs {
            _ if kept.iter().any(|x| core.value.has(x)) => continue,
            Signs::ZERO | Signs::POSITIVE | Signs::NONNEGATIVE => core.value.clone(),
            Signs::NEGATIVE | Signs::NONPOSITIVE => -&core.value,
            _ => continue,
        };
        ranked.extend(of_fact(
            context,
            &Fact::new(value.clone(), context.sign(&value)),
        ));
    }
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked
        .into_iter()
        .map(|(rank, rule)| (rank.0, rule))
        .collect()
}

/// Ranked by: a symbol's own sign; a definition; a comparison of products; any other inequality;
/// any other equation. Within those, by the size of the fact and then of the solution.
fn of_fact(context: &Context, fact: &Fact) -> Vec<((u8, usize, u32), Rule)> {
    let (value, is_equation) = (&fact.value, fact.signs == Signs::ZERO);
    if let Node::Sym(x) = value.node() {
        let slack = if is_equation {
            Slack::None
        } else {
            Slack::Difference(x.name().into())
        };
        let rule = Rule::Solve {
            left: value.clone(),
            right: Expr::int(0),
            variable: x.name().into(),
            slack,
        };
        return (fact.signs.is_settled() && !x.is_positive())
            .then_some(((0, 0, 0), rule))
            .into_iter()
            .collect();
    }
    let positive_sides = context.sides(value).filter(|sides| {
        sides
            .iter()
            .all(|side| context.shows(side, Signs::POSITIVE))
    });
    let name = fresh_name(context);
    let s = if fact.signs == Signs::POSITIVE {
        Symbol::positive(&name)
    } else {
        Symbol::real(&name)
    };
    let mut found = Vec::new();
    for x in value
        .symbols()
        .iter()
        .filter(|x| is_equation || x.name() != "d")
    {
        // A variable that stands in an exponent is best moved by addition.
        let in_exponent = context.is_exponent(x);
        let forms = [
            positive_sides
                .clone()
                .filter(|_| !in_exponent)
                .map(|sides| (sides, true)),
            Some(([value.clone(), Expr::int(0)], false)),
        ];
        let solution = forms
            .into_iter()
            .flatten()
            .find_map(|([left, right], is_ratio)| {
                let (target, slack) = match (is_equation, is_ratio) {
                    (true, _) => (right.clone(), Slack::None),
                    (_, true) => (&right * s.expr().exp(), Slack::Ratio(name.clone())),
                    _ => (s.expr(), Slack::Difference(name.clone())),
                };
                let wider = context.with_slack(&s, fact.signs);
                let solved = isolate(&wider, &left, &target, x)?;
                let stays_positive = !x.is_positive() || wider.shows(&solved, Signs::POSITIVE);
                let is_product = solved
                    .factors()
                    .iter()
                    .all(|factor| factor.as_power().0.terms().len() == 1);
                let class = match (is_equation, is_product) {
                    _ if !stays_positive => 5,
                    (true, true) => 1,
                    (true, false) if !x.is_positive() => 1,
                    (false, true) => 2,
                    (false, false) => 3,
                    (true, false) => 4,
                };
                Some((
                    (class, value.symbols().len(), solved.size()),
                    Rule::Solve {
                        left,
                        right,
                        variable: x.name().into(),
                        slack,
                    },
                ))
            });
        found.extend(solution.filter(|((class, ..), _)| *class < 5 || is_equation));
    }
    found
}
