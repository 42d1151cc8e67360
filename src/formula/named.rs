//! Named correlations of a scaled distance h, each defined in the formula language.

/// A name, its arguments and its definition. The first argument is taken in absolute value.
pub(super) const MODELS: [(&str, &str, &str); 20] = [
    ("nugget", "h", "if(h = 0, 1, 0)"),
    ("exponential", "h", "exp(-h)"),
    ("gaussian", "h", "exp(-h^2)"),
    ("stable", "h, alpha", "exp(-h^alpha)"),
    ("matern", "h, nu", "2^(1-nu)/gamma(nu)*h^nu*besselk(nu, h)"),
    ("cauchy", "h, beta", "(1+h^2)^(-beta)"),
    ("gencauchy", "h, alpha, beta", "(1+h^alpha)^(-beta/alpha)"),
    ("dagum", "h, beta, gamma", "1-(h^beta/(1+h^beta))^gamma"),
    ("wave", "h", "sinc(h)"),
    ("bessel", "h, nu", "gamma(nu+1)*besselj(nu, h)/(h/2)^nu"),
    ("triangular", "h", "pos(1-h)"),
    (
        "circular",
        "h",
        "if(h < 1, 2/pi*(acos(h)-h*sqrt(1-h^2)), 0)",
    ),
    ("spherical", "h", "if(h < 1, 1-3/2*h+h^3/2, 0)"),
    (
        "pentaspherical",
        "h",
        "if(h < 1, 1-15/8*h+5/4*h^3-3/8*h^5, 0)",
    ),
    (
        "cubic",
        "h",
        "if(h < 1, 1-7*h^2+35/4*h^3-7/2*h^5+3/4*h^7, 0)",
    ),
    ("askey", "h, nu", "pos(1-h)^nu"),
    ("wendland2", "h", "pos(1-h)^4*(1+4*h)"),
    ("wendland4", "h", "pos(1-h)^6*(1+6*h+35/3*h^2)"),
    ("wendland6", "h", "pos(1-h)^8*(1+8*h+25*h^2+32*h^3)"),
    ("bohman", "h", "if(h < 1, (1-h)*cos(pi*h)+sin(pi*h)/pi, 0)"),
];
