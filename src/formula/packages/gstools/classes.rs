//! The model classes of GSTools 1.7.

/// A class of models. Its formulas may use its own arguments and the dimension `{dim}`.
pub(super) struct Class {
    pub(super) name: &'static str,
    /// The correlation at h = rescale·r/len_scale.
    pub(super) correlation: &'static str,
    /// The integral of the correlation over h > 0.
    pub(super) integral: &'static str,
    pub(super) rescale: &'static str,
    /// The class's own arguments: each name, its default, and the bounds that GSTools enforces.
    pub(super) options: &'static [[&'static str; 3]],
}

const fn class(
    name: &'static str,
    correlation: &'static str,
    integral: &'static str,
    options: &'static [[&'static str; 3]],
) -> Class {
    Class {
        name,
        correlation,
        integral,
        rescale: "1",
        options,
    }
}

/// The overlap of two balls of dimension 2·nu + 1.
const BALLS: &str = "if({h} < 1, 1 - {h}*hyp2f1(1/2, -{nu}, 3/2, {h}^2)*2*gamma({nu} + 3/2)/(sqrt(pi)*gamma({nu} + 1)), 0)";
const BALLS_INTEGRAL: &str = "gamma({nu} + 3/2)/(sqrt(pi)*gamma({nu} + 2))";

/// The orders at which the overlap of two balls has a name.
pub(super) const NAMED_BALLS: [(&str, &str); 4] = [
    ("0", "triangular({h})"),
    ("1/2", "circular({h})"),
    ("1", "spherical({h})"),
    ("2", "pentaspherical({h})"),
];

const ALPHA: [&str; 3] = ["alpha", "1.5", "0 < {alpha} <= 2"];
const LEN_LOW: [&str; 3] = ["len_low", "0", "{len_low} >= 0"];
const HURST_BOUNDS: &str = "0.1 < {hurst} < 1";

#[rustfmt::skip]
pub(super) static CLASSES: [Class; 17] = [
    Class { rescale: "sqrt(pi)/2", ..class("Gaussian", "exp(-{h}^2)", "sqrt(pi)/2", &[]) },
    class("Exponential", "exp(-{h})", "1", &[]),
    class("Stable", "exp(-{h}^{alpha})", "gamma(1 + 1/{alpha})", &[ALPHA]),
    class("Matern", "matern(sqrt({nu})*{h}, {nu})", "sqrt(pi/{nu})*gamma({nu} + 1/2)/gamma({nu})",
        &[["nu", "1", "0.2 <= {nu} <= 30"]]),
    class("Integral", "{nu}/2*expint(1 + {nu}/2, {h}^2)", "{nu}*sqrt(pi)/(2*{nu} + 2)",
        &[["nu", "1", "0 < {nu} <= 50"]]),
    class("Rational", "(1 + {h}^2/{alpha})^(-{alpha})", "sqrt(pi*{alpha})*gamma({alpha} - 1/2)/(2*gamma({alpha}))",
        &[["alpha", "1", "0.5 <= {alpha} <= 50"]]),
    class("Cubic", "cubic({h})", "35/96", &[]),
    class("Linear", "triangular({h})", "1/2", &[]),
    class("Circular", "circular({h})", "4/(3*pi)", &[]),
    class("Spherical", "spherical({h})", "3/8", &[]),
    class("HyperSpherical", BALLS, BALLS_INTEGRAL, &[]),
    class("SuperSpherical", BALLS, BALLS_INTEGRAL, &[["nu", BALL_ORDER, "({dim} - 1)/2 <= {nu} <= 50"]]),
    class("JBessel", "bessel({h}, {nu})", "sqrt(pi)*gamma({nu} + 1)/gamma({nu} + 1/2)",
        &[["nu", "{dim}/2", "{dim}/2 - 1 <= {nu} <= 50"]]),
    class("TPLSimple", "askey({h}, {nu})", "1/({nu} + 1)",
        &[["nu", "({dim} + 1)/2", "({dim} + 1)/2 <= {nu} <= 50"]]),
    class("TPLGaussian", "{hurst}*expint(1 + {hurst}, {h}^2)", "sqrt(pi)*{hurst}/(2*{hurst} + 1)",
        &[["hurst", "0.5", HURST_BOUNDS], LEN_LOW]),
    class("TPLExponential", "2*{hurst}*expint(1 + 2*{hurst}, {h})", "2*{hurst}/(2*{hurst} + 1)",
        &[["hurst", "0.25", HURST_BOUNDS], LEN_LOW]),
    class("TPLStable", "2*{hurst}/{alpha}*expint(1 + 2*{hurst}/{alpha}, {h}^{alpha})",
        "gamma(1 + 1/{alpha})*2*{hurst}/(2*{hurst} + 1)", &[["hurst", "0.5", HURST_BOUNDS], ALPHA, LEN_LOW]),
];

/// The order at which the balls have the model's own dimension.
pub(super) const BALL_ORDER: &str = "({dim} - 1)/2";

impl Class {
    pub(super) fn is_overlap_of_balls(&self) -> bool {
        self.correlation == BALLS
    }

    pub(super) fn option_names(&self) -> impl Iterator<Item = &'static str> {
        self.options.iter().map(|option| option[0])
    }
}
