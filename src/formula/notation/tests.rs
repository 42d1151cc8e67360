use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::{Translation, functions, model};
use crate::formula::lower::Lowering;
use crate::formula::tests::expr;
use crate::formula::{Expr, Scope, evaluate};
use crate::{Error, Formula};

/// Lines `text ⟹ expected`, in which ⏎ is a line break.
fn pairs(table: &str) -> impl Iterator<Item = (String, &str)> {
    let lines = table.lines().map(str::trim).filter(|line| !line.is_empty());
    lines.map(|line| {
        let (text, expected) = line.split_once(" ⟹ ").unwrap();
        (text.replace('⏎', "\n"), expected)
    })
}

fn read(text: &str) -> Result<Expr, Error> {
    Formula::parse(text)?.lower(Scope::default())
}

#[track_caller]
fn mean_the_same(table: &str) {
    for (text, clean) in pairs(table) {
        let found = read(&text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert!(
            found == expr(clean) || found.equals(&expr(clean)),
            "{text} is read as {found}"
        );
    }
}

fn refusal(text: &str) -> String {
    match Formula::parse(text).and_then(|formula| formula.field(2)) {
        Ok(field) => panic!("{text} is read as {}", field.expr),
        Err(error) => error.message().into(),
    }
}

#[track_caller]
fn are_refused(table: &str) {
    for (text, cause) in pairs(table) {
        let message = refusal(&text);
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn text_from_a_pdf() {
    mean_the_same(
        "30.1 exp(−5.33x²) ⟹ 30.1*exp(-5.33*r^2)
        C(h) = 3 exp(−2h²) − exp(−h²), (12) ⟹ 3*exp(-2*r^2) - exp(-r^2)
        C(h) = σ² exp(−‖h‖/θ) ⟹ sigma^2*exp(-r/theta)
        σ²(1 + √3 r/ℓ) exp(−√3·r/ℓ) ⟹ sigma^2*(1 + sqrt(3)*r/ell)*exp(-sqrt(3)*r/ell)
        2 × exp(−r) · cos(2πr) ⟹ 2*exp(-r)*cos(2*pi*r)
        exp{−(r/φ)^κ} ⟹ exp(-(r/phi)^kappa)
        (1 − r)₊⁴(4r + 1) ⟹ wendland2(r)
        (1 + r²)⁻³ᐟ² ⟹ (1 + r^2)^(-3/2)
        2×10⁻³ e⁻ʳ cos r ⟹ exp(-r)*cos(r)/500
        1/√(1 + r¹·⁵) ⟹ (1 + r^1.5)^(-1/2)
        sin²(r)/r² ⟹ (sin(r)/r)^2
        (2^(1−ν)/Γ(ν)) r^ν Kν(r) ⟹ matern(r, nu)
        r K₁(r) J₀(2r) ⟹ r*besselk(1, r)*besselj(0, 2*r)
        ½ exp(−r) + ¼ ⟹ exp(-r)/2 + 1/4
        𝐶(ℎ) = 𝐴₁ exp(−𝛼ℎ²) ⟹ A_1*exp(-alpha*r^2)
        ρ(τ) = exp(−|τ|) ⟹ exp(-r)
        C(d) = exp(−d/ρ) ⟹ exp(-r/rho)
        C(h, t) = exp(−||h|| − |t|) ⟹ exp(-r - abs(t))
        exp(−r) − exp(−2r) (0.5) ⟹ exp(-r) - exp(-2*r)/2
        exp(−r) for r ≥ 0 ⟹ exp(-r)",
    );
}

#[test]
fn latex() {
    mean_the_same(
        r"\frac{2}{(r^2+4)^{3/2}} ⟹ 2*(r^2 + 4)^(-3/2)
        e^{-6r^2} ⟹ exp(-6*r^2)
        $$C(h)=\sigma^2\exp\left(-\frac{\|h\|^2}{2\ell^2}\right)$$ ⟹ sigma^2*exp(-r^2/2/ell^2)
        \[ \frac{2^{1-\nu}}{\Gamma(\nu)} r^\nu K_\nu\left(r\right). \] ⟹ matern(r, nu)
        {\displaystyle C(h)=\exp(-h/V)} ⟹ exp(-r/V)
        \mathrm{e}^{-\alpha\lvert h\rvert}\cos\beta h ⟹ exp(-alpha*r)*cos(beta*r)
        \frac12 e^{-r}+\tfrac{1}{2}\sqrt2r ⟹ (exp(-r) + sqrt(2)*r)/2
        (1-r)^{6}_{+}(35r^2+18r+3)/3 ⟹ wendland4(r)
        \begin{cases}1-h & \text{if } h\le 1 \\ 0 & \text{otherwise}\end{cases} ⟹ if(r <= 1, 1 - r, 0)
        \left\{\begin{array}{ll}1-r & r<1\\0 & r\geq 1\end{array}\right. ⟹ if(r < 1, 1 - r, 0)
        \sqrt{1-r}\,\mathbf{1}_{\{r<1\}} ⟹ if(r < 1, sqrt(1 - r), 0)
        \tau^2 I(h=0) ⟹ if(r = 0, tau^2, 0)
        \max\{0,1-r\}^2 ⟹ max(0, 1 - r)^2
        \sin^2 r/r^2 ⟹ sin(r)^2/r^2
        \operatorname{sinc} 2r \operatorname{atan} r ⟹ sinc(2*r)*atan(r)
        \sin 2r \cos r^2 ⟹ sin(2*r)*cos(r^2)
        {}_2F_1(a,b;c;-r^2) ⟹ hyp2f1(a, b, c, -r^2)
        J_{d/2-1}(r) ⟹ besselj(d/2 - 1, r)
        \exp(-|x_1|-|x_2|) ⟹ exp(-abs(x1) - abs(x2))
        A_1e^{-\gamma_1r^2}-\frac{1}{1+ar} ⟹ A_1*exp(-gamma_1*r^2) - 1/(1 + a*r)
        \log_2(1+r) ⟹ log(1 + r)/log(2)",
    );
}

#[test]
fn programs() {
    mean_the_same(
        r"np.exp(-r**2) ⟹ exp(-r^2)
        lambda h: np.exp(-h)*math.cos(2*np.pi*h)  # damped ⟹ exp(-r)*cos(2*pi*r)
        np.sinc(r) ⟹ sinc(pi*r)
        np.cos(scipy.constants.pi*r) ⟹ cos(pi*r)
        pow(r, nu)/tgamma(nu) ⟹ r^nu/gamma(nu)
        sympy.sinc(r) ⟹ sinc(r)
        r**nu*scipy.special.kv(nu,r) ⟹ r^nu*besselk(nu, r)
        np.where((r>1)&(r<2),1-r,0.) ⟹ if(r > 1 and r < 2, 1 - r, 0)
        np.clip(1-r,0,None)**2 ⟹ max(1 - r, 0)^2
        1-r if r<1 else 0 ⟹ if(r < 1, 1 - r, 0)
        math.log(r + 2, 10) ⟹ log(r + 2)/log(10)
        besselK(x, nu) ⟹ besselk(nu, r)
        besselJ(nu=0, x=2*h) ⟹ besselj(0, 2*r)
        besselK(r, 1, expon.scaled=TRUE) ⟹ exp(r)*besselk(1, r)
        besselK(2, 1)*exp(-r) ⟹ besselk(1, 2)*exp(-r)
        f <- function(h, a) { sigma.sq*pmax(1-h/a,0) } ⟹ sigma_sq*max(1 - r/a, 0)
        if (h < 1) 1-h else 0 ⟹ if(r < 1, 1 - r, 0)
        @(r) exp(-r.^2).*cos(r) ⟹ exp(-r^2)*cos(r)
        Exp[-r] Cos[2 r] ⟹ exp(-r)*cos(2*r)
        f[r_] := 1/2 E^(-r^2/2) Sinc[Pi r] ⟹ exp(-r^2/2)*sinc(pi*r)/2
        r^\[Nu] BesselK[\[Nu], r]/Gamma[\[Nu]] ⟹ r^nu*besselk(nu, r)/gamma(nu)
        Piecewise[{{1 - r, r < 1}}, 0] ⟹ if(r < 1, 1 - r, 0)
        1.5*^-3 Log[10, r + 2] ⟹ 0.0015*log(r + 2)/log(10)",
    );
}

#[test]
fn any_letter_case() {
    mean_the_same(
        r"A*EXP(-R^2)*COS(2*PI*R) ⟹ A*exp(-r^2)*cos(2*pi*r)
        Exp(-r/R) ⟹ exp(-r/R)
        E^(-R) ⟹ exp(-r)
        Matern(r, 1.5) ⟹ matern(r, 1.5)
        R*BESSELK(1, R) ⟹ r*besselk(1, r)
        R*BESSELK(R, 1) ⟹ r*besselk(1, r)
        \FRAC{1}{1+R^2} ⟹ 1/(1 + r^2)",
    );
}

#[test]
fn two_readings_are_both_offered() {
    are_refused(
        r"1/2r ⟹ write `1/(2*r)` or `1/2*r` (column 1)
        e^{-r^2/2a^2} ⟹ `-r^2/(2*a^2)` or `-r^2/2*a^2`
        exp(−0,5r) ⟹ Write `0.5` for a decimal, or `0, 5` for two arguments (column 6)
        exp[−0,5 r] ⟹ decimal comma
        0{,}5e^{-r} ⟹ decimal comma
        besselK(r,1,5) ⟹ decimal comma
        exp(-r/1,000) ⟹ `1000` for thousands
        0·5 exp(−r) ⟹ `0.5` or `0*5`
        1 000 r ⟹ `1000` or
        1½ r ⟹ `1 + 1/2` or
        e^-2r ⟹ `exp(-2*r)` or `exp(-2)*r`
        e^−r/2 ⟹ `exp(-r/2)` or `exp(-r)/2`
        √5r ⟹ `sqrt(5*r)` or `sqrt(5)*r`
        \cos r/2 ⟹ `cos(r/2)` or `cos(r)/2`
        cos⁻¹(r) ⟹ `acos(x)` or `1/cos(x)`
        r^10 e^{-r} ⟹ only the first digit
        BESSELK(2, 1)*R ⟹ `besselk(2, 1)` or `besselk(1, 2)`
        log(2, 3)*r ⟹ `log(2)/log(3)` or `log(3)/log(2)`
        sinc(r)*np.exp(-r) ⟹ `sin(x)/x` or `sin(pi*x)/(pi*x)`
        2 x 10^-3 exp(-x) ⟹ sign of multiplication",
    );
}

#[test]
fn what_a_pdf_loses_is_not_guessed() {
    are_refused(
        "e−r ⟹ superscript
        2e−3r ⟹ superscript
        exp(−x2) ⟹ write `x^2`
        exp(−r2) ⟹ write `r^2`
        exp(−rα) ⟹ `r^alpha` or `r*alpha`
        exp(−|x|α) ⟹ `abs(x)^alpha` or
        (1 − r)n ⟹ `(1 - r)^n` or
        (1 + r)½ ⟹ `(1 + r)^(1/2)` or
        (1+r²)−1 ⟹ superscript was lost
        (1 + r)−2 exp(−r) ⟹ superscript was lost
        2×10−3 exp(−r) ⟹ superscript was lost
        (1 − r)+ (1 + r) ⟹ lost subscript
        1/√1 + r² ⟹ the bar of this root
        cos−1 h ⟹ `acos(x)` or
        1⏎1 + r² ⟹ line break",
    );
}

#[test]
fn symbols_with_another_meaning_in_papers_are_refused() {
    are_refused(
        r"C(h) = 1 - γ(h) ⟹ a function or a parameter
        γ(h) = 1 − exp(−h) ⟹ --variogram
        exp(−d/2) ⟹ `d` is the dimension
        φ(t) = (1 − t)₊ ⟹ `t` is the time lag
        f(ω) = 1/(1+ω²) ⟹ frequency
        C(h, t) = exp(−|h − 2t|) ⟹ may have a sign
        C(h₁,h₂) = exp(−|h₁|) ⟹ x1, x2
        \exp(-|x_1-x_2|) ⟹ two points
        np.exp(-(x1 - x2)**2) ⟹ two points
        exp(−‖x − y‖) ⟹ sum of vectors
        \frac{d}{dr}e^{-r} ⟹ derivative
        E_\alpha(-r) ⟹ several functions
        exp(−r) [12] ⟹ citation
        Ae^(-r) ⟹ write `A*e`
        e^{-r} j0(r) ⟹ spherical
        I_{[0,1]}(r) ⟹ needs a condition",
    );
}

#[test]
fn errors_point_into_the_given_text() {
    are_refused(
        r"2 expo(−r) ⟹ unknown function `expo`; did you mean `exp`? (column 3)
        Gauss[r] ⟹ did you mean `gaussian`? (column 1)
        \fract{1}{r} ⟹ did you mean `\frac`? (column 1)
        f(2r) ⟹ for a product write `f*(...)` (column 1)
        C(h) = exp(−h/θ) ⟹ --set theta=VALUE (column 15)
        e^{-r}\frac{1}{2-2} ⟹ a division by zero, or a pole (column 16)
        2 BesselK[r] ⟹ is written besselk(nu, x) (column 3)
        e^{-r ⟹ this `{` is never closed (column 3)
        exp(−r] ⟹ this `(` is closed by `]` (column 4)
        exp(-г) ⟹ U+0433 (column 6)",
    );
}

#[test]
fn a_name_with_a_value_is_a_parameter() {
    for (text, name, value, clean) in [
        ("exp(-R)", "R", "2", "exp(-2)"),
        ("E^r", "E", "1/2", "2^(-r)"),
        ("cos(Pi*r)", "Pi", "3", "cos(3*r)"),
        ("exp(-x_1*r)", "x_1", "3", "exp(-3*r)"),
        ("EXP(-H/R)", "R", "2", "exp(-r/2)"),
        ("EXP(-R/A)", "a", "2", "exp(-r/2)"),
        ("a(1 + r)", "a", "2", "2*(1 + r)"),
        ("exp(-alpha*r)", "α", "π/2", "exp(-pi*r/2)"),
        ("exp(−α₁r)", "alpha1", "√2", "exp(-sqrt(2)*r)"),
        (r"e^{-\varphi r}", r"\varphi", "2", "exp(-2*r)"),
        (r"e^{-\varphi r}", "varphi", "2", "exp(-2*r)"),
    ] {
        let formula = Formula::parse(text).and_then(|own| own.set(name, value));
        assert_eq!(
            formula.and_then(|own| own.model(1)),
            Ok(expr(clean)),
            "{text}"
        );
    }
    let family = |text| Formula::parse(text).unwrap().into_family().unwrap();
    assert_eq!(family("A*E^r").parameters(), ["A", "E"]);
    assert_eq!(family("A E^-r").parameters(), ["A"]);
}

/// The values are those of mpmath.
#[test]
fn foreign_functions_have_their_values() {
    let table = "np.log10(0.7) ⟹ -0.15490195998574
        np.log1p(0.7) ⟹ 0.53062825106217
        np.expm1(0.7) ⟹ 1.0137527074705
        np.hypot(0.7, 2) ⟹ 2.1189620100417
        np.arctan2(0.7, -2) ⟹ 2.8049178342031
        ArcTan[0.7, -2] ⟹ -1.2341215074082
        np.cbrt(0.7 - 1) ⟹ -0.66943295008217
        sech(0.7) ⟹ 0.79670545999288
        cot(0.7) ⟹ 1.1872418321267
        asinh(-0.7) ⟹ -0.65266656608236
        acosh(1.7) ⟹ 1.1232309825873
        atanh(0.7) ⟹ 0.86730052769405
        lgamma(-0.7) ⟹ 1.4524729387568
        trigamma(0.7) ⟹ 2.8340491566946
        beta(0.7, 2) ⟹ 0.84033613445378
        choose(2.5, 0.7) ⟹ 2.1816435347361
        Pochhammer[0.7, 2.5] ⟹ 1.8673822440153
        Gamma[2.5, 0.7] ⟹ 1.2287269648653
        special.gammainc(2.5, 0.7) ⟹ 0.075686727198333
        special.gammaincc(2.5, 0.7) ⟹ 0.92431327280167
        pnorm(0.7) ⟹ 0.75803634777693
        dnorm(0.7) ⟹ 0.31225393336676
        special.exp1(0.7) ⟹ 0.37376884323351
        special.kve(2.5, 0.7) ⟹ 17.089393359023
        special.i1e(0.7) ⟹ 0.18466998276275
        besselI(0.7, 2) ⟹ 0.063789653229642
        spherical_jn(1, 0.7) ⟹ 0.22209827783377
        np.sinc(0.7) ⟹ 0.36788301057177";
    for (text, value) in pairs(table) {
        let found = evaluate(&Expr::pasted_constant(&text).unwrap(), 128)
            .re()
            .to_f64();
        assert!(
            (found / value.parse::<f64>().unwrap() - 1.0).abs() < 1e-11,
            "{text}: {found}"
        );
    }
}

#[test]
fn every_definition_is_in_the_formula_language() {
    for (_, _, definition) in functions::DEFINITIONS {
        assert!(super::is_clean(definition), "{definition}");
    }
}

#[test]
fn limits_hold_on_a_stack_of_4_mib() {
    let work = || {
        for (open, close) in [
            ("(", ")"),
            ("Sin[", "]"),
            ("np.sin(2*", ")"),
            (r"\frac{1}{1+", "}"),
            (r"\sqrt{", "}"),
            ("e^{-", "}"),
            (r"\left|", r"\right|"),
            ("K_{", "}(r)"),
            ("sin ", ""),
            ("√", ""),
            ("1 if r < 1 else ", ""),
        ] {
            let nested = |depth| format!("C(r) = {}r{}", open.repeat(depth), close.repeat(depth));
            assert!(Formula::parse(&nested(190)).is_ok(), "{open}");
            for depth in [201, 3000] {
                assert!(
                    refusal(&nested(depth)).contains("limit of 200 deep"),
                    "{open}"
                );
            }
        }
        // Each level writes its argument out three times.
        let doubled = format!("{}r{}", "arccosh(".repeat(40), ")".repeat(40));
        for text in [doubled, "π".repeat(30_000), "π".repeat(33_000)] {
            assert!(refusal(&text).contains("limit of 64 KiB"));
        }
        assert!(refusal("1e100001 r").contains("100,000 digits (column 1)"));
    };
    let thread = std::thread::Builder::new().stack_size(4 << 20);
    thread.spawn(work).unwrap().join().unwrap();
}

fn seeded<S: Strategy>(cases: u32, values: S, test: impl Fn(S::Value)) {
    let config = Config {
        cases,
        failure_persistence: None,
        ..Config::default()
    };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let outcome = runner.run(&values, |value| {
        test(value);
        Ok(())
    });
    outcome.unwrap();
}

/// A formula in the formula language, in LaTeX and in Mathematica.
fn spellings() -> impl Strategy<Value = [String; 3]> {
    const LEAVES: &[[&str; 3]] = &[
        ["r", "r", "r"],
        ["2", "2", "2"],
        ["0.25", "0.25", "0.25"],
        ["pi", r"\pi ", "Pi"],
        ["alpha", r"\alpha ", r"\[Alpha]"],
    ];
    const FORMS: &[[&str; 3]] = &[
        ["% + #", "% + #", "% + #"],
        ["% - (#)", r"% - \left(#\right)", "% - (#)"],
        ["(%)*(#)", r"\left[%\right]\,\left[#\right]", "(%) (#)"],
        ["(%)/(#)", r"\frac{%}{#}", "(%)/(#)"],
        ["(%)^(-r)*(#)", r"(%)^{-r}\cdot(#)", "(%)^(-r)*(#)"],
        ["exp(-(%))", "e^{-(%)}", "E^(-(%))"],
        ["sqrt(%)", r"\sqrt{%}", "Sqrt[%]"],
        ["abs(%)^2", r"\left|%\right|^2", "Abs[%]^2"],
        ["cos(%)^2", r"\cos^2(%)", "Cos[%]^2"],
        ["besselj(1, %)", "J_1(%)", "BesselJ[1, %]"],
    ];
    let leaf = prop::sample::select(LEAVES).prop_map(|own| own.map(String::from));
    leaf.prop_recursive(4, 16, 2, |inner| {
        (prop::sample::select(FORMS), inner.clone(), inner).prop_map(|(form, a, b)| {
            [0, 1, 2].map(|k| form[k].replace('%', &a[k]).replace('#', &b[k]))
        })
    })
}

#[test]
fn a_formula_means_the_same_in_each_notation() {
    seeded(300, spellings(), |[clean, tex, mathematica]| {
        let expected = Scope::default().expr(&format!("{clean} + exp(r)")).ok();
        for text in [format!("${tex} + e^r$"), format!("{mathematica} + Exp[r]")] {
            let found = read(&text).ok();
            let is_equal = found
                .as_ref()
                .zip(expected.as_ref())
                .is_some_and(|(a, b)| a.equals(b));
            assert!(found == expected || is_equal, "{text}");
        }
    });
}

/// Text in the formula language that leans on its rules of precedence.
fn clean_texts() -> impl Strategy<Value = String> {
    const FORMS: &[&str] = &[
        "%+#",
        "% - #",
        "%*#",
        "%/#",
        "%^#",
        "%**-#",
        "-%",
        "(%)",
        "exp(%)",
        "sinc(%)",
        "max(%, #)",
        "besselk(%, #)",
        "if(% < # or r = 1 and a != 2, %, #)",
    ];
    let leaf = prop::sample::select(&["r", "t", "a", "b_1", "pi", "e", "2", ".5", "1e-1"][..]);
    leaf.prop_map(String::from)
        .prop_recursive(4, 12, 2, |inner| {
            (prop::sample::select(FORMS), inner.clone(), inner)
                .prop_map(|(form, a, b)| form.replace('%', &a).replace('#', &b))
        })
}

/// A head sends the text through the whole translation, which clean text alone is spared.
#[test]
fn clean_text_translates_to_itself() {
    seeded(500, clean_texts(), |text| {
        assert_eq!(Formula::parse(&text).unwrap().clean_text(), text);
        let text = &format!("C(r) = {text}");
        let Translation { clean, ast, .. } = model(text, &Default::default()).unwrap();
        let scope = &Scope::default();
        let [found, expected] = [
            Lowering { text, scope }.expr(&ast).ok(),
            scope.expr(&text[7..]).ok(),
        ];
        let is_equal = found
            .as_ref()
            .zip(expected.as_ref())
            .is_some_and(|(a, b)| a.equals(b));
        assert!(found == expected || is_equal, "{text} is read as {clean}");
    });
}

#[test]
fn any_text_is_refused_or_becomes_clean() {
    const PIECES: &str = r"r h x1 t E I K e d 1 2.5 10 , ; . + - − * / ^ _ = < ( ) [ ] { } | ‖ ² ₁ ⁻ √ ½ π γ ν ! ? : & $ \ \\ \frac \sqrt \left \right \begin{cases} \end{cases} \text{ exp( sin log_ if else np. besselK( Piecewise[ max( which( norm( matern( lambda C(h)= x= True";
    let pieces: Vec<&str> = PIECES.split(' ').chain([" ", "\n"]).collect();
    seeded(
        20_000,
        prop::collection::vec(prop::sample::select(pieces), 1..8),
        |parts| {
            if let Ok(formula) = Formula::parse(&parts.concat()) {
                let strict = Formula::strict(formula.clean_text()).unwrap();
                assert!(formula.names().eq(strict.names()));
            }
        },
    );
}
