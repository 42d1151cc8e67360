use crate::formula::Axis;
use crate::formula::tests::expr;

#[test]
fn a_margin_takes_limits_and_branches() {
    let margin = |text: &str, axis| {
        let model = crate::Formula::parse(text).unwrap().field(2).unwrap();
        model.margin(axis)
    };
    for (text, axis, expected) in [
        ("exp(-r)*sin(t)/t", Axis::Distance, "exp(-r)"),
        (
            "exp(-r)*cos(x1 + x2)",
            Axis::Coordinate(1),
            "exp(-r)*cos(r)",
        ),
        (
            "matern(r/sqrt(1 + t^2), 1)/(1 + t^2)",
            Axis::Time,
            "1/(1 + r^2)",
        ),
        ("nugget(r)*exp(-abs(t)) + 2", Axis::Time, "exp(-r) + 2"),
    ] {
        assert!(
            margin(text, axis).unwrap().equals(&expr(expected)),
            "{text}"
        );
    }
    // The product of 0 and a pole is not 0.
    assert_eq!(margin("r*besselk(2 + t^2, r)", Axis::Time), None);
}
