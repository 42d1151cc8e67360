use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::formula::tests::expr;
use crate::formula::{Axis, Expr, Scope, Symbol, evaluate};

/// Real a, b and x, the dimension, and the facts of a condition without `or`.
fn context<'a>(given: &str, budget: &'a Budget) -> Context<'a> {
    let symbols = [
        Symbol::real("a"),
        Symbol::real("b"),
        Symbol::positive("x"),
        Symbol::positive("d"),
    ];
    let blank = Context::new(symbols, budget);
    let condition = Scope::default()
        .condition(&format!("d >= 1 and {given}"))
        .unwrap();
    blank.assuming(
        Fact::alternatives(&condition.map(&|side| blank.read(side)), true)
            .unwrap()
            .remove(0),
    )
}

fn on_lag(context: &Context, model: &str) -> Expr {
    let lag = ["r", "t", "x1"].map(|name| Axis::named(name).unwrap().symbol());
    context.with_symbols(&lag).read(&expr(model))
}

/// Why a proof of `goal >= 0`, with its rules as JSON, is rejected. Subgoals must be evident.
fn rejection(given: &str, goal: &str, rule: &str) -> Option<String> {
    let budget = Budget::new(u64::MAX, None);
    let context = context(given, &budget);
    let goal = match goal.strip_prefix("valid ") {
        Some(model) => Goal::Valid {
            model: on_lag(&context, model),
            dim: expr("d"),
        },
        None => Goal::Sign(Fact::new(context.read(&expr(goal)), Signs::NONNEGATIVE)),
    };
    let by: Rule = serde_json::from_str(&format!("{{{}}}", rule.replace('\'', "\""))).unwrap();
    let count = by
        .apply(&context, &goal)
        .map_or(0, |reduction| reduction.subgoals.len());
    let then = vec![
        Step {
            by: Rule::Evident,
            then: Vec::new()
        };
        count
    ];
    Checker::new(&budget)
        .steps(&context, &goal, &Step { by, then })
        .err()
        .map(|why| why.to_string())
}

#[test]
fn each_rule_accepts_a_proof_and_rejects_its_near_misses() {
    let open = Some("the goal does not follow from the signs that are known");
    let solve = "'rule':'solve','left':'a','right':'b','variable':'a','slack':{'ratio':'s'}";
    let monotone = "'rule':'monotone','variable':'x','from':'zero'";
    let convex = "'rule':'convex','variable':'a','lower':'0','upper':'1'";
    let fixed = "'rule':'fixed','base':'pos(1-r)','weight':'1','scale':'1/x','dim':1,'proof':{'rule':'family','family':{'askey':'1'},'scale':'1'}";
    let rename = |from, to| format!("'rule':'rename','variable':'{from}','to':'{to}'");
    let (taken, bound) = ("the new name is taken", "the variable is not free here");
    for (given, goal, rule, expected) in [
        ("a > 0", "a", &*rename("a", "c"), None),
        ("1 > 0", "a", &rename("a", "c"), open),
        ("b > 0", "a", &rename("a", "b"), Some(taken)),
        ("1 > 0", "d", &rename("d", "c"), Some(bound)),
        ("1 > 0", "a^2+b^2-2*a*b", "'rule':'evident'", None),
        ("1 > 0", "a^2+b^2-2.000000001*a*b", "'rule':'evident'", open),
        ("a > 0", "sqrt(a^2)-a", "'rule':'evident'", None),
        ("1 > 0", "a-sqrt(a^2)", "'rule':'evident'", open),
        ("a > b > 0", "a^d-b^d", solve, None),
        (
            "a > b",
            "a^3-b^3",
            solve,
            Some("a ratio needs positive sides"),
        ),
        (
            "a > 0 and b > 0",
            "a-b",
            solve,
            Some("the sides are not known to compare so"),
        ),
        ("1 > 0", "abs(a)-a", "'rule':'cases','of':'a'", None),
        (
            "1 > 0",
            "abs(a)-a",
            "'rule':'cases','of':'1/a'",
            Some("an expression is not shown to be defined"),
        ),
        (
            "1 > 0",
            "a",
            "'rule':'have','value':'a','strict':false",
            open,
        ),
        ("1 > 0", "x*a^2", "'rule':'divide','by':'x'", None),
        (
            "1 > 0",
            "a",
            "'rule':'divide','by':'a'",
            Some("the divisor is not shown to be positive"),
        ),
        ("1 > 0", "exp(x)-1-x", monotone, None),
        ("1 > 0", "exp(x)-1.000000001-x", monotone, open),
        (
            "x > 2",
            "1/(1-x)-1",
            monotone,
            Some("the function is not shown to be smooth on the half-line"),
        ),
        ("0 <= a <= 1", "1-a+a*x", convex, None),
        (
            "0 <= a <= 1",
            "a^2-a",
            convex,
            Some("the goal is not affine in the variable"),
        ),
        (
            "0 <= a <= 2",
            "1-a",
            convex,
            Some("the variable is not known to lie between the bounds"),
        ),
        ("1 > 0", "valid exp(-x*r)", "'rule':'density'", None),
        (
            "1 > 0",
            "valid exp(-a*r)",
            "'rule':'density'",
            Some("the density has no closed form"),
        ),
        (
            "1 > 0",
            "valid besselk(0, r)",
            "'rule':'density'",
            Some("the density has no closed form"),
        ),
        ("d <= 1", "valid pos(1-r/x)", fixed, None),
        (
            "d <= 2",
            "valid pos(1-r/x)",
            fixed,
            Some("the base's verdict does not reach this dimension"),
        ),
        (
            "d <= 1",
            "valid pos(1-r/x)-nugget(r)",
            fixed,
            Some("the model is not a positive multiple of the base at another scale"),
        ),
    ] {
        assert_eq!(
            rejection(given, goal, rule).as_deref(),
            expected,
            "{goal} given {given}"
        );
    }
}

/// The subgoals that a rule leaves of "this model is valid", or why the rule does not apply.
fn left_by(rule: &Rule, given: &str, model: &str) -> Result<Vec<String>, String> {
    let budget = Budget::new(u64::MAX, None);
    let context = context(given, &budget);
    let goal = Goal::Valid {
        model: on_lag(&context, model),
        dim: expr("d"),
    };
    let reduction = rule.apply(&context, &goal).map_err(|why| why.to_string())?;
    let words = |(_, goal): &(Context, Goal)| match goal {
        Goal::Valid { model, dim } => format!("{model} in {dim}"),
        Goal::Sign(fact) => fact.to_string(),
        other => panic!("{other:?}"),
    };
    let mut left: Vec<String> = reduction.subgoals.iter().map(words).collect();
    left.sort();
    Ok(left)
}

#[test]
fn a_model_is_taken_apart_only_where_its_parts_decide_it() {
    let cone = Rule::Cone {
        variable: "a".into(),
    };
    let not_product = "the model is not one product of functions of one variable each";
    for (rule, given, model, expected) in [
        (
            &Rule::Terms,
            "1 > 0",
            "exp(-r) - cos(t)",
            Ok("-cos(t) in d; exp(-r) in d"),
        ),
        (
            &Rule::Terms,
            "1 > 0",
            "exp(-r)",
            Err("the model is not a sum"),
        ),
        (
            &Rule::Factors,
            "1 > 0",
            "a*exp(-r - t^2)",
            Ok("a >= 0; exp(-r) in d; exp(-r^2) in 1"),
        ),
        (&Rule::Factors, "1 > 0", "exp(-r*t^2)", Err(not_product)),
        (&Rule::Factors, "1 > 0", "exp(i*a*x1)", Ok("1 >= 0")),
        (&Rule::Factors, "1 > 0", "exp(a*x1)", Err(not_product)),
        (&Rule::Factors, "1 > 0", "exp(i*r)", Err(not_product)),
        (
            &Rule::Factors,
            "1 > 0",
            "i*exp(-t^2)",
            Err("the weight is not shown to be real"),
        ),
        (
            &cone,
            "a >= 0",
            "exp(-r) + a*cos(t)",
            Ok("cos(t) in d; exp(-r) in d"),
        ),
        (
            &cone,
            "a >= -1",
            "exp(-r) + a*cos(t)",
            Err("the variable is not known to be at least 0"),
        ),
        (
            &cone,
            "a >= 0",
            "exp(-r) + a*cos(a*t)",
            Err("the goal is not affine in the variable"),
        ),
    ] {
        let left = left_by(rule, given, model).map(|all| all.join("; "));
        assert_eq!(left.as_deref().map_err(String::as_str), expected, "{model}");
    }
}

#[test]
fn a_density_in_several_frequencies_is_shown_on_every_side() {
    let open = Some("the goal does not follow from the signs that are known");
    let unknown = Some("the density has no closed form");
    for (given, model, expected) in [
        ("1 > 0", "exp(-r - x*abs(t))", None),
        ("1 > 0", "exp(-r - a*abs(t))", unknown),
        ("1 > 0", "exp(-r - x*t)", unknown),
        ("1 > 0", "exp(-r - abs(x1))", unknown),
        ("a > 0", "(1 - i*x*x1)^(-a)", None),
        ("a > -1", "(1 - i*x*x1)^(-a)", unknown),
        ("1 > 0", "(1 - x*x1)^(-2)", unknown),
        ("1 > 0", "(1 - i*x*x1)^(-1 - x1^2)", unknown),
        ("1 > 0", "(1 + i*x*t)^(-exp(t))", unknown),
        ("1 > 0", "1/(1 - i*x1) + 1/(1 + i*x1)^2", None),
        ("1 > 0", "1/(1 - i*x1) - 1/(1 + i*x1)^2", open),
        ("1 > 0", "i/(1 - i*x1)", unknown),
    ] {
        let found = rejection(given, &format!("valid {model}"), "'rule':'density'");
        assert_eq!(found.as_deref(), expected, "{model} given {given}");
    }
}

fn formula() -> impl Strategy<Value = String> {
    let leaves = [
        "a", "b", "x", "d", "1", "2", "(1/3)", "(a-b)", "(1-x)", "exp(x)",
    ];
    let shapes = [
        "(P+Q)",
        "(P-Q)",
        "(P*Q)",
        "(P/Q)",
        "(P^2-Q^2)",
        "sqrt(P)",
        "(P)^(d/2)",
        "(P)^(1/Q)",
        "log(P)",
        "exp(P/9)",
        "abs(P)",
        "gamma(d+P)",
        "min(P,Q)",
    ];
    prop::sample::select(leaves.to_vec())
        .prop_map(String::from)
        .prop_recursive(3, 8, 2, move |inner| {
            (prop::sample::select(shapes.to_vec()), inner.clone(), inner)
                .prop_map(|(shape, p, q)| shape.replace('P', &p).replace('Q', &q))
        })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 600, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default()
    })]

    /// The facts are comparisons that hold at the point, so the point lies in the context.
    #[test]
    fn rewrites_and_signs_hold_at_random_points(
        text in formula(), known in prop::collection::vec(formula(), 0..3),
        a in -9i64..10, b in -9i64..10, x in 1i64..12, d in 1i64..6,
    ) {
        let budget = Budget::new(50_000_000, None);
        let blank = context("1 > 0", &budget);
        let point = [("a", Expr::ratio(a, 4)), ("b", Expr::ratio(b, 4)), ("x", Expr::ratio(x, 4)), ("d", Expr::int(d))];
        let at = |value: &Expr| point.iter().fold(value.clone(), |value, (name, own)| value.subs(blank.symbol(name).unwrap(), own));
        let scope = point.iter().fold(Scope::default(), |scope, (name, own)| scope.with(name, own.clone()));
        let read = |text: &String| {
            scope.requirements(text).ok().filter(|own| own.listed.is_empty())?;
            let value = blank.read(&Scope::default().expr(text).ok()?);
            Some(Fact::new(value.clone(), Signs::of(at(&value).sign()?)))
        };
        let plain = ["a", "b", "a-b"].map(String::from);
        let context = blank.assuming(known.iter().chain(&plain[..x as usize % 4]).filter_map(read));
        prop_assert!(!context.is_empty());
        if let Some(Fact { value, signs }) = read(&text) {
            prop_assert!(signs.within(context.sign(&value)), "the sign of {}", value);
            for rewritten in [context.factors(&value), context.flat(&value)] {
                prop_assert!(evaluate(&at(&rewritten), 256).overlaps(&evaluate(&at(&value), 256)), "{} as {}", value, rewritten);
            }
        }
    }
}
