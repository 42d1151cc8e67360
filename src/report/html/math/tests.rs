use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::formula::Expr;

/// The element that `markup` starts with. `show` gets its name, its text and its children as shown.
fn element(markup: &mut &str, show: fn(&str, &str, &[String]) -> String) -> String {
    let (tag, rest) = markup.strip_prefix('<').unwrap().split_once('>').unwrap();
    let name = tag.split(' ').next().unwrap();
    let (text, rest) = rest.split_at(rest.find('<').unwrap());
    *markup = rest;
    let mut children = Vec::new();
    while !markup.starts_with("</") {
        children.push(element(markup, show));
    }
    *markup = markup.strip_prefix(&format!("</{name}>")).unwrap();
    show(name, text, &children)
}

fn shown(text: &str, room: f64, show: fn(&str, &str, &[String]) -> String) -> String {
    let piece = |piece: &String| element(&mut format!("<math>{piece}</math>").as_str(), show);
    typeset(text, room)
        .expect(text)
        .pieces
        .iter()
        .map(piece)
        .collect()
}

/// What a reader sees, in the manner of TeX: braces are layout, and only ( ) are drawn.
fn seen(name: &str, text: &str, children: &[String]) -> String {
    match (name, children) {
        ("mfrac", [a, b]) => format!("{{{a} over {b}}}"),
        ("msup", [a, b]) => format!("{a}^{{{b}}}"),
        ("msub", [a, b]) => format!("{a}_{{{b}}}"),
        ("msubsup", [a, b, c]) => format!("{a}_{{{b}}}^{{{c}}}"),
        ("mmultiscripts", [f, q, _, _, p, _]) => format!("_{{{p}}}{f}_{{{q}}}"),
        ("msqrt", [a]) => format!("√{{{a}}}"),
        ("mtr", [a, b]) => format!("[{a} & {b}]"),
        ("mspace", []) => " ".into(),
        ("math" | "mrow" | "mtable" | "mtd" | "mprescripts", _) => children.concat(),
        ("mi" | "mn" | "mo" | "mtext", []) => (text.replace(['\u{2061}', '\u{2062}'], ""))
            .replace('\u{a0}', " ")
            .replace("&lt;", "<")
            .replace("&gt;", ">"),
        _ => panic!("{name} with {children:?}"),
    }
}

#[track_caller]
fn assert_seen(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(shown(text, 36.0, seen), *expected, "{text}");
    }
}

#[test]
fn brackets_stand_where_the_meaning_needs_them() {
    assert_seen(&[
        ("a-(b-c)", "a−(b−c)"),
        ("(a-b)-c", "a−b−c"),
        ("a+(b-c)", "a+b−c"),
        ("a+-b", "a+(−b)"),
        ("a - -b*c", "a−(−bc)"),
        ("-(a+b)", "−(a+b)"),
        ("-(-a)", "−(−a)"),
        ("(a^b)^c", "(a^{b})^{c}"),
        ("a^b^c", "a^{b^{c}}"),
        ("-r^2", "−r^{2}"),
        ("(-r)^2", "(−r)^{2}"),
        ("((r))^(-2)", "r^{−2}"),
        ("(a*b)^2", "(ab)^{2}"),
        ("(a/b)^2", "({a over b})^{2}"),
        ("exp(r)^2", "(e^{r})^{2}"),
        ("sqrt(r)^3", "(√{r})^{3}"),
        ("a/(b*c)", "{a over bc}"),
        ("a/b/c", "{a over bc}"),
        ("a/b*c", "{a over b}c"),
        ("a/(b/c)", "{a over {b over c}}"),
        ("-(a+b)/(c-d)", "−{a+b over c−d}"),
        ("a*-b", "a⋅(−b)"),
        ("r^(a/(b*c))", "r^{a/(bc)}"),
        ("r^(a/b*c)", "r^{(a/b)c}"),
        ("r^(-(d+1)/2)", "r^{−(d+1)/2}"),
    ]);
}

#[test]
fn factors_cannot_run_together() {
    assert_seen(&[
        ("2*3", "2⋅3"),
        ("r*2", "r⋅2"),
        ("2*10^3", "2⋅10^{3}"),
        ("2*(1/2)", "2⋅{1 over 2}"),
        ("2*pi*r", "2πr"),
        ("f*(x+1) - f(x+1)", "f⋅(x+1)−f(x+1)"),
        ("a*sill*b", "a⋅sill⋅b"),
    ]);
}

#[test]
fn numbers_keep_their_digits_and_names_take_subscripts() {
    assert_seen(&[
        ("1e-30", "10^{−30}"),
        ("2.50E+3", "2.50×10^{3}"),
        ("1e-30^2", "(10^{−30})^{2}"),
        ("r^(1/2e5)", "r^{1/(2×10^{5})}"),
        ("( +0.10 ) + .5", "0.10+0.5"),
        ("nu1^2 + sigma_x + Delta", "ν_{1}^{2}+σ_{x}+Δ"),
        ("change_rmse", "change_rmse"),
        ("gamma*gamma(x) + γ(r)", "γΓ(x)+γ(r)"),
        ("φ + r*φ'/d", "φ+{rφ^{′} over d}"),
    ]);
}

#[test]
fn functions_and_conditions_have_their_notation() {
    assert_seen(&[
        ("besselk(nu + 1/2, r)", "K_{ν+1/2}(r)"),
        ("hyp2f1(a, b, c, x)", "_{2}F_{1}(a,b;c;x)"),
        ("pos(1 - r)^4", "(1−r)_{+}^{4}"),
        ("abs(a*abs(t))", "abs(a|t|)"),
        ("polygamma(1, x)", "ψ^{(1)}(x)"),
        ("diff(f + g, t, 2)", "{∂^{2}(f+g) over ∂t^{2}}"),
        ("besselk(r)", "besselk(r)"),
        ("0 < a <= 1 or a != b and b >= 2", "0<a≤1 or (a≠b and b≥2)"),
        (
            "a = if(b < 1, 2, 3) and c > 0",
            "a=({[2 & if b<1][3 & otherwise]) and c>0",
        ),
        ("d = 1, w = ∞", "d=1,w=∞"),
        (
            "if(r < 1, a, if(r < 2, b, 0)) + 1",
            "({[a & if r<1][b & else if r<2][0 & otherwise])+1",
        ),
    ]);
}

#[test]
fn other_text_is_not_typeset() {
    let tower = "a^".repeat(100) + "a";
    for text in [
        "",
        "bochner verify",
        "a + (b ...",
        "a) + f(b",
        "<b>",
        "a&b",
        &tower,
        &"7".repeat(100),
        &format!("2^({})", ["a"; 50].join("+")),
    ] {
        assert!(typeset(text, 36.0).is_none(), "{text}");
    }
}

#[test]
fn what_is_too_wide_to_stack_breaks_along_the_line() {
    let sum = ["a"; 30].join("+");
    let text = format!("({sum})^2/(b*c)");
    assert_eq!(shown(&text, 36.0, seen), format!("({sum})^{{2}}/(bc)"));
    assert!(typeset(&text, 36.0).unwrap().pieces.len() > 30);
    assert_eq!(typeset(&text, 100.0).unwrap().pieces.len(), 1);
}

/// The formula that a reader would type from the page.
fn typed(name: &str, text: &str, children: &[String]) -> String {
    match (name, children) {
        ("mfrac", [a, b]) => format!("(({a})/({b}))"),
        ("msup", [a, b]) => format!("{a}^({b})"),
        ("mo" | "mn", []) => text.replace('−', "-").replace(['⋅', '×', '\u{2062}'], "*"),
        _ => seen(name, text, children),
    }
}

fn arithmetic(rng: &mut ChaCha8Rng, depth: u32) -> String {
    if depth == 0 {
        return ["2", "3", "0.7", "11", "1e2", "5e-1"]
            .choose(rng)
            .unwrap()
            .to_string();
    }
    let part = |rng: &mut ChaCha8Rng| {
        let depth = rng.random_range(0..depth);
        let inner = arithmetic(rng, depth);
        let forms = [
            "@",
            "(@)",
            "(@)",
            "-(@)",
            "(-@)",
            "(@)^2",
            "(@)^(-6/(1+2)*1)",
        ];
        forms.choose(rng).unwrap().replace('@', &inner)
    };
    let first = part(rng);
    (0..rng.random_range(1..4)).fold(first, |all, _| {
        all + ["+", "-", "*", "/"].choose(rng).unwrap() + &part(rng)
    })
}

#[test]
fn what_is_set_has_the_value_of_what_was_written() {
    let (mut rng, mut compared) = (ChaCha8Rng::seed_from_u64(1), 0);
    for _ in 0..400 {
        let text = arithmetic(&mut rng, 3);
        let (Ok(value), true) = (Expr::constant(&text), is_formula(&text)) else {
            continue;
        };
        for room in [0.0, 12.0, 1000.0] {
            let again = shown(&text, room, typed);
            assert_eq!(
                Expr::constant(&again),
                Ok(value.clone()),
                "{text} as {again}"
            );
        }
        compared += 1;
    }
    assert!(compared > 300, "{compared}");
}
