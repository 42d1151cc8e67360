use super::density;
use crate::formula::tests::expr;
use crate::formula::{Expr, Profile, evaluate};
use crate::spectrum::estimate::estimated_density;

fn closed(model: &str, dim: u32) -> Option<super::ClosedForm> {
    density(&Profile::new(&expr(model)).unwrap(), dim)
}

#[test]
fn the_three_families_are_read_however_they_are_typed() {
    for (model, dim, expected) in [
        ("1/exp(3*r*r)", 5, "(12*pi)^(-5/2)*exp(-w^2/12)"),
        ("cosh(2*r)-sinh(2*r)", 3, "2/(pi^2*(4+w^2)^2)"),
        ("2^-r", 1, "log(2)/(pi*(log(2)^2+w^2))"),
        ("(r^4+8*r^2+16)^(-3/4)", 2, "exp(-2*w)/(4*pi)"),
        ("(2*r^2+5)/(r^4+5*r^2+4)", 1, "exp(-w)/2+exp(-2*w)/4"),
        ("spherical(r)", 3, "3*(2*sin(w/2)-w*cos(w/2))^2/(pi^2*w^6)"),
    ] {
        let found = closed(model, dim).unwrap().expr;
        assert!(found.equals(&expr(expected)), "{model}: {found}");
    }
}

#[test]
fn every_pair_agrees_with_floating_point_quadrature() {
    for model in [
        "(1-r+r^3)*exp(-2*r)",
        "(2+r+r^4)*exp(-r^2/2)",
        "r*exp(-r)*sin(2*r)",
        "exp(-r^2)*cos(r^2)",
        "matern(2*r, 0.3)",
        "r^3*besselk(1,r)",
        "r^2/(2+3*r^2)^5.2",
        "exp(-r^2)*(cos(2*r)+r*sin(r))",
        "bohman(r/2)",
        "spherical(r/2)+exp(-r^2)+matern(r, 1.2)",
        "if(r < 1, 1-r^2/3, 2/3*exp(1-r))",
    ] {
        for (dim, w) in [(1, 0), (1, 2), (3, 1), (5, 2)] {
            let exact = closed(model, dim)
                .unwrap_or_else(|| panic!("{model}"))
                .exactly(&Expr::int(w));
            let value = evaluate(&exact.unwrap(), 256).re().to_f64();
            let opinion = estimated_density(&expr(model), dim, w as f64).unwrap();
            assert!(
                (value / opinion - 1.0).abs() < 1e-5,
                "{model}, d = {dim}: {value} and {opinion}"
            );
        }
    }
}

#[test]
fn terms_without_a_density_have_no_closed_form() {
    for model in [
        "1+exp(-r)",
        "cos(r)",
        "exp(r)",
        "exp(-r^2-r)",
        "r^2/(1+r^2)",
        "min(r, 1)",
    ] {
        assert!(closed(model, 1).is_none(), "{model}");
    }
}
