use super::*;
use crate::formula::tests::expr;

const ACCURACY: Accuracy = Accuracy {
    bits: 50,
    radius_log2: -80.0,
};

fn measure(model: &str, dim: u32) -> Result<Measure, Failure> {
    Measure::new(&Field::new(&expr(model), dim).unwrap())
}

fn assert_density(model: &str, dim: u32, omega: &[&str], expected: &str) -> Measure {
    let measure = measure(model, dim).unwrap_or_else(|why| panic!("{model}: {why}"));
    let omega: Vec<Expr> = omega.iter().map(|own| expr(own)).collect();
    let value = measure
        .density(&omega, ACCURACY, &Budget::new(1 << 30, None))
        .unwrap();
    let error = (&value - evaluate(&expr(expected), 128).re())
        .abs_upper()
        .to_f64();
    assert!(
        error < 1e-13,
        "{model} at {omega:?}: {} is not {expected}",
        value.to_f64()
    );
    if let Some(closed) = measure.closed_form() {
        let places = measure.axes().iter().zip(&omega);
        let at = places.fold(closed, |f, (axis, w)| f.subs(&frequency_of(*axis), w));
        assert!(
            evaluate(&at, 128).re().overlaps(&value),
            "{model}: the closed form differs"
        );
    }
    measure
}

/// Each model is ∫ exp(iωx) f(ω) dω for an f that a paper starts from, or a textbook pair.
#[test]
fn the_table_of_the_line_gives_known_densities() {
    let boxes = "3*sin(2*x1)/x1 - sin(x1)/x1 + i*(6/x1*sin(x1)^2 - 2/x1*sin(x1/2)^2)";
    let gamma = "(1-x1^2)/(x1^2+1)^2 + i*2*x1/(x1^2+1)^2";
    for (model, omega, expected) in [
        (boxes, "1/2", "2"),
        (boxes, "3/2", "3"),
        (boxes, "-1/2", "0"),
        (boxes, "5", "0"),
        (gamma, "3", "3*exp(-3)"),
        (gamma, "-3", "0"),
        ("(3/(3-i*x1))^2.5", "2", "3^2.5/gamma(2.5)*2^1.5*exp(-6)"),
        (
            "(1+2*i*x1)^(-3/2)",
            "-3",
            "3^0.5*exp(-1.5)/(2^1.5*gamma(1.5))",
        ),
        ("-i*x1*(1-i*x1)^(-5/2)", "1", "exp(-1)/2/gamma(2.5)"),
        ("4*3/(x1^2+1)^2 - 2/(x1^2+1)", "-2", "exp(-2)*(3*3 - 1)"),
        ("1/((1-i*x1)*(2+i*x1))", "-1", "exp(-2)/3"),
        ("sinc(x1)^2", "-1/2", "3/8"),
        ("if(x1 = 0, 1, sin(x1)/x1)", "1/2", "1/2"),
        ("cos(pi*x1)/(1-4*x1^2)", "1", "cos(1/2)/4"),
        ("exp(-abs(x1))*(1+i*x1)", "2", "9/25/pi"),
        ("exp(-abs(x1))*(1+i*x1)", "-3", "4/100/pi"),
        ("exp(-abs(x1))*cos(2*x1)", "1", "(1/2+1/10)/(2*pi)"),
        ("exp(-x1^2+3*i*x1)", "1", "exp(-1)/sqrt(4*pi)"),
        ("exp(-(x1-i)^2)", "4", "exp(1-1)/sqrt(4*pi)"),
        (
            "i*exp(-(x1-1)^2) - i*exp(-(x1+1)^2)",
            "2",
            "sin(2)*exp(-1)/sqrt(pi)",
        ),
        ("pos(1-abs(t))*exp(i*t)", "3", "(1-cos(2))/(4*pi)"),
    ] {
        assert!(
            assert_density(model, 1, &[omega], expected)
                .closed_form()
                .is_some(),
            "{model}"
        );
    }
}

#[test]
fn quadrature_serves_where_the_table_does_not() {
    // sech(x) has the density sech(πω/2)/2, and a factor ix is −d/dω.
    let skewed = "(1 - pi/2*tanh(pi/2))/cosh(pi/2)/2";
    for (model, omega, expected) in [
        ("(1+i*x1)/cosh(x1)", "-1", skewed),
        ("exp(2*i*x1)/cosh(x1)", "1", "1/cosh(pi/2)/2"),
        ("sinc(x1)*exp(-abs(x1))", "2", "(atan(3)-atan(1))/(2*pi)"),
    ] {
        assert!(
            assert_density(model, 1, &[omega], expected)
                .closed_form()
                .is_none()
        );
    }
}

#[test]
fn products_multiply_their_densities() {
    let ma = "2*exp(-r-abs(t)) - exp(-2*r-3*abs(t))";
    assert_density(ma, 3, &["1", "-2"], "(2/4/5 - 2/25*3/13)/pi^3");
    assert_density("x1*x2*exp(-x1^2-x2^2)", 2, &["2", "-2"], "exp(-2)/(4*pi)");
    assert_density(
        "exp(-r^2)*cos(x1+t)*exp(-t^2)",
        2,
        &["1", "0", "1"],
        "(1+exp(-2))/2/(4*pi)^1.5",
    );
    assert_density("exp(-r)*(1+i*x1)", 1, &["2"], "9/25/pi");
}

#[test]
fn atoms_and_nuggets_are_kept_apart_from_the_density() {
    let waves = measure("3 + 2*exp(-i*x1) - cos(x1+2*t)", 1).unwrap();
    let mut atoms: Vec<_> = (waves.atoms().unwrap().iter())
        .map(|(at, weight)| format!("{} {}: {weight}", at[0], at[1]))
        .collect();
    atoms.sort();
    assert_eq!(atoms, ["-1 -2: -1/2", "-1 0: 2", "0 0: 3", "1 2: -1/2"]);

    let mixed = measure("(2*nugget(r) + r/(1+r))*exp(-abs(t))", 2).unwrap();
    assert_eq!(mixed.singular_parts(), ["a nugget in r", "atoms in w"]);
    for (mode, expected) in [(Mode::Nugget, "2/pi"), (Mode::Atom(expr("0")), "1/pi")] {
        let modes = [mode, Mode::Density(expr("0"))];
        let value = mixed
            .at(&modes, ACCURACY, &Budget::new(1 << 30, None))
            .unwrap();
        assert!(value.overlaps(&evaluate(&expr(expected), 128).re()) && value.is_positive());
    }
}

#[test]
fn other_models_are_refused_with_the_reason() {
    for (model, reason) in [
        ("exp(-r*(1+t^2)-t^2)*(1+r*t^2)^(-1)", "mixes variables"),
        ("exp(-r)*cos(x1)", "mixes variables"),
        ("exp(-(x1-1)^2)", "conjugate"),
        ("exp(cos(t)-r)", "a part that fades"),
        ("i/x1", "bounded"),
    ] {
        let refusal = measure(model, 2).err().unwrap().to_string();
        assert!(refusal.contains(reason), "{model}: {refusal}");
    }
}

/// cos(ax) has two atoms of weight 1/2, and 1/(2 + √3) is 2 − √3.
#[test]
fn atoms_at_one_frequency_in_two_forms_are_one() {
    for model in [
        "cos(x1/(2 + sqrt(3))) + cos((2 - sqrt(3))*x1)",
        "cos(x1/(2 + sqrt(3)))*(1 + exp(-t^2)) + cos((2 - sqrt(3))*x1)*(1 + exp(-abs(t)))",
    ] {
        let atoms = measure(model, 1).unwrap().atoms().unwrap();
        assert_eq!(atoms.len(), 2, "{model}");
        assert!(atoms.iter().all(|(_, weight)| weight.is_one()), "{model}");
    }
    let hidden = crate::formula::values::tests::HIDDEN_ZERO;
    let close = measure(&format!("cos(x1) + cos((1 + {hidden})*x1)"), 1);
    assert!(close.ok().and_then(|own| own.atoms()).is_none());
}
