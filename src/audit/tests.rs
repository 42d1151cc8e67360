use super::zeros::first_zeros;
use super::{Minimum, Origin, Smoothness, Standing, Zeros, limit};
use crate::budget::Budget;
use crate::formula::values::tests::HIDDEN_ZERO;
use crate::formula::{Expr, Profile, Role, Symbol, evaluate};
use crate::{Enclosure, Formula, Options};

fn profile(model: &str) -> Profile {
    Profile::new(&Formula::parse(model).unwrap().model(1).unwrap()).unwrap()
}

fn unlimited() -> Budget {
    Budget::new(u64::MAX, None)
}

fn is(found: &Enclosure, exact: &str) -> bool {
    let exact = Enclosure::from_ball(&evaluate(&Expr::constant(exact).unwrap(), 400).re());
    found.lo() <= exact.hi() && exact.lo() <= found.hi() && found.hi().clone() - found.lo() < 1e-25
}

fn minimum(model: &str) -> Minimum {
    let profile = profile(model);
    Minimum::new(
        &profile,
        &first_zeros(&profile, &unlimited()).0,
        &unlimited(),
    )
}

#[test]
fn the_first_zeros_are_listed_and_none_is_skipped() {
    for (model, count, last, complete) in [
        ("sin(r)/r", 10, "10*pi", false),
        ("exp(-r)*cos(1e6*r)", 10, "9.5e-6*pi", false),
        ("exp(-r)*cos(r)^2", 10, "9.5*pi", false),
        ("cos(r) + cos(2*r)", 10, "19*pi/3", false),
        ("cos(r)*(1 - r)*sin(r)", 10, "4.5*pi", false),
        ("cos(10*r)*pos(1 - r)", 3, "pi/4", true),
        ("cos(100*r)*pos(1 - r)", 10, "0.095*pi", false),
        ("nugget(r) + (r - 2)^2*exp(-r)", 1, "2", true),
        ("if(r < 1, 1 - 2*r, exp(-r))", 1, "1/2", true),
    ] {
        let (found, all) = first_zeros(&profile(model), &unlimited());
        assert_eq!((found.len(), all), (count, complete), "{model}");
        assert!(
            is(&Enclosure::from_ball(&found[count - 1]), last),
            "{model}"
        );
    }
}

#[test]
fn the_global_minimum_of_waves_and_nuggets() {
    for (model, place, least) in [
        ("cos(r)", "pi", "-1"),
        ("cos(r) + cos(2*r)", "acos(-1/4)", "-9/8"),
        ("cos(r/3) + cos(r)", "3*pi", "-2"),
        ("sin(r)", "3*pi/2", "-1"),
        ("exp(-r)*cos(r)", "3*pi/4", "-exp(-3*pi/4)/sqrt(2)"),
        ("exp(-r)*cos(r)^2", "pi/2", "0"),
        ("nugget(r) + spherical(r/10)", "10", "0"),
        ("exp(-r) - 2*nugget(r)", "0", "-1"),
    ] {
        let found = minimum(model);
        let right =
            matches!(&found, Minimum::At { at, value } if is(at, place) && is(value, least));
        assert!(right, "{model}: {found:?}");
    }
}

#[test]
fn a_bound_that_is_never_taken_is_no_minimum() {
    for (model, bound) in [
        ("matern(r, 2)", "0"),
        ("(2 + cos(3*r))*exp(-r)", "0"),
        ("exp(-r) + cos(r)", "-1"),
        ("nugget(r) + 1 - exp(-r)", "0"),
    ] {
        let found = minimum(model);
        assert!(
            matches!(&found, Minimum::Approached(own) if is(own, bound)),
            "{model}: {found:?}"
        );
    }
}

/// A Matérn field of order ν has ⌈ν⌉ − 1 derivatives.
#[test]
fn smoothness_is_read_from_the_first_irregular_term() {
    use Smoothness::*;
    for (model, smoothness) in [
        ("nugget(r) + exp(-r^2)", Discontinuous),
        ("exp(-r^1.99)", Exactly(0)),
        ("matern(r, 1)", Exactly(0)),
        ("matern(r, 1.01)", Exactly(1)),
        ("matern(r, 3)", Exactly(2)),
        ("wendland6(r)", Exactly(3)),
        ("exp(-r^2) + r^9*exp(-r)/1e30", Exactly(4)),
        ("sin(r)/r", Infinite),
        ("bessel(r, 1)^2/(1 + r^2)", Infinite),
    ] {
        assert_eq!(
            Origin::new(&profile(model), &Symbol::r(), Role::Covariance).smoothness,
            Some(smoothness),
            "{model}"
        );
    }
    let far = Origin::new(
        &profile("exp(-r^2) + r^201*exp(-r)"),
        &Symbol::r(),
        Role::Covariance,
    )
    .smoothness;
    assert!(
        matches!(far, Some(Exactly(100) | AtLeast(..=100))),
        "{far:?}"
    );
}

#[test]
fn the_support_holds_the_values_at_breakpoints() {
    for (model, end, has_gap) in [
        ("pos(1 - r) + if(r = 3, 1/4, 0)", "3", true),
        ("pos(1 - r) + if(r = 3, 0, pos(2 - r))", "2", false),
        ("if(r <= 2, 1, 0)", "2", false),
        ("pos(1 - r) + pos(r - 2)*pos(3 - r)", "3", true),
    ] {
        let zeros = Zeros::new(&profile(model), &[], true);
        assert!(is(&zeros.support.unwrap(), end), "{model}");
        assert_eq!(zeros.has_gap, has_gap, "{model}");
    }
}

#[test]
fn zeros_are_merged_by_value_and_not_by_nearness() {
    let count = |model: &str| {
        let (found, complete) = first_zeros(&profile(model), &unlimited());
        complete.then_some(found.len())
    };
    assert_eq!(count("(r - 2 + sqrt(3))*(r - 1/(2 + sqrt(3)))"), Some(1));
    assert_eq!(count("(r - pi)*(r - pi - exp(-300))"), Some(2));
    assert_eq!(count("(r - 1)*(r*exp(r) - e)"), Some(1));
    assert_eq!(count("(r*exp(r) - 1)*(r*exp(r) - 1 - exp(-300))"), None);
}

#[test]
fn smoothness_is_exact_only_at_a_term_that_is_proved_irregular() {
    let smoothness = |model: &str| {
        let model = model.replace('Z', HIDDEN_ZERO);
        Origin::new(&profile(&model), &Symbol::r(), Role::Covariance).smoothness
    };
    assert_eq!(
        smoothness("exp(-r^2) + r^3*exp(-r)"),
        Some(Smoothness::Exactly(1))
    );
    assert_eq!(
        smoothness("exp(-r^2) + Z*r^3*exp(-r)"),
        Some(Smoothness::AtLeast(1))
    );
    assert_eq!(smoothness("exp(-r^(2 + Z))"), Some(Smoothness::AtLeast(0)));
    let whole = smoothness("exp(-r^(sqrt(6 + 4*sqrt(2)) - sqrt(2)))");
    assert!(matches!(
        whole,
        Some(Smoothness::Infinite | Smoothness::AtLeast(1..))
    ));
}

#[test]
fn the_hypotheses_of_a_limit_hold_at_single_points_too() {
    use Standing::{Fails, Proved, Undecided};
    for (model, expected) in [
        ("exp(-r^2) + nugget(r)", [Proved, Proved]),
        ("exp(-r^2) - nugget(r)/2", [Proved, Fails]),
        ("exp(-r^2) - 3*nugget(r)", [Fails, Fails]),
        ("if(r = 2, -1, exp(-r^2))", [Fails, Fails]),
        ("if(r < 2, 1, 2)*exp(-r^2)", [Undecided, Fails]),
    ] {
        let found = limit(&Formula::parse(model).unwrap(), 1, 10, &Options::default()).unwrap();
        assert_eq!(
            [0, 1].map(|k| found.hypotheses[k].standing),
            expected,
            "{model}"
        );
    }
}
