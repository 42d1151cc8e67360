//! The admissible region of a family, as a condition on its parameters.
//!
//! The condition is guessed from the two ends of the density. It is then stated as a claim, and
//! given out only if the checker accepts a proof of that.

use crate::budget::Budget;
use crate::formula::{Condition, Expr, Scope, Symbol};
use crate::proof::claim::{
    Argument, Assertion, ClaimCertificate, Direction, Established, Exact, Instance, Statement,
};
use crate::proof::symbolic::{Asymptotics, Context, Fact, Point, Signs, density_of, isolate};
use crate::search::symbolic::derive;
use crate::{Error, Formula};

/// Points tried in the search for one that meets the hypotheses.
const TRIES: u64 = 2_000;

/// What is asked of a family.
#[derive(Clone)]
pub(crate) struct Question {
    pub(crate) formula: Formula,
    /// `None` is every dimension.
    pub(crate) dim: Option<u32>,
    /// The parameter to solve for, where that is easy.
    pub(crate) subject: Option<String>,
    /// With none, rates, scales and the weights of a difference are taken to be positive.
    pub(crate) given: Vec<String>,
}

/// Under the hypotheses, the model is valid exactly where the condition holds.
pub(crate) struct Region {
    /// In the formula language, or `always` or `never`.
    pub(crate) condition: String,
    pub(crate) proof: Established,
}

/// Alternatives, each a list of quantities that must not be negative.
type Cases = Vec<Vec<Expr>>;

impl Question {
    /// Checks the input, and fills in the usual hypotheses if there are none.
    pub(crate) fn completed(mut self) -> Result<Self, Error> {
        if !self.formula.is_isotropic_covariance() {
            return Err(Error::new(
                "the region as a formula is found only for a covariance in the distance r alone; \
                 for this model give --dim D --for NAME --within A..B",
            ));
        }
        let names = self.formula.parameters();
        if names.is_empty() {
            return Err(Error::new(
                "the formula has no free parameter; `bochner check` decides a single model",
            ));
        }
        if self.formula.mentions("w") {
            return Err(Error::new(
                "`w` is the frequency; give the parameter another name",
            ));
        }
        let unknown =
            |name: &str| Error::new(format!("the formula has no free parameter `{name}`"));
        if let Some(name) = self.subject.as_deref().filter(|name| !names.contains(name)) {
            return Err(unknown(name).within("--for"));
        }
        let scope = self.scope(&[]);
        let model = self.formula.lower(scope.clone())?;
        let is_known = |name: &str| names.contains(&name) || matches!(name, "d" | "pi" | "e" | "i");
        let is_set = |name: &str| self.formula.values().any(|(own, _)| own == name);
        for text in &self.given {
            let read = scope.condition(text).and_then(|_| Formula::strict(text));
            let read = read.map_err(|error| error.within("--given"))?;
            if let Some(name) = read.names().find(|name| !is_known(name) && !is_set(name)) {
                return Err(unknown(name).within("--given"));
            }
        }
        if self.given.is_empty() {
            let weights = weights(&model);
            let is_positive = |name: &&str| {
                let symbol = Symbol::real(name);
                (weights.len() == 2 && weights.contains(&symbol)) || is_scale(&model, &symbol)
            };
            let positive = names.into_iter().filter(is_positive);
            self.given = positive.map(|name| format!("{name} > 0")).collect();
        }
        Ok(self)
    }

    /// The proved region, or why there is none.
    pub(crate) fn region(&self, budget: &Budget) -> Result<Region, String> {
        let values = self.formula.values();
        let values: Vec<_> = values
            .map(|(name, value)| format!("{name} = {value}"))
            .collect();
        let claim = |when: Option<&str>| Statement {
            dims: self.dim.map(|dim| vec![dim]),
            given: self.given.iter().cloned().chain(values.clone()).collect(),
            assertion: Assertion::Admissible {
                variogram: false,
                model: self.formula.clean_text().into(),
                when: when.map(|text| (Direction::Iff, text.into())),
            },
        };
        let instance = self
            .instance(&claim(None))
            .ok_or("no values were found that meet the hypotheses")?;
        let condition = self.candidate(budget)?;
        let claim = claim(match condition.as_str() {
            "always" => None,
            "never" => Some("0 > 1"),
            text => Some(text),
        });
        let derivations = derive(&claim, &[], budget).map_err(
            |_| "the condition that the density's two ends suggest was not proved to be the region",
        )?;
        let argument = Argument::Symbolic {
            instance,
            derivations,
        };
        let proof = ClaimCertificate::new(&claim, argument).check();
        let proof = proof.map_err(|why| format!("the proof was rejected: {why}"))?;
        Ok(Region { condition, proof })
    }

    fn dimension(&self) -> Expr {
        self.dim
            .map_or_else(|| Symbol::positive("d").expr(), |d| Expr::int(d.into()))
    }

    /// Each free parameter, typed as positive if it is named so.
    fn symbols(&self, positive: &[&str]) -> Vec<Symbol> {
        let typed = |name| match positive.contains(&name) {
            true => Symbol::positive(name),
            false => Symbol::real(name),
        };
        self.formula.parameters().into_iter().map(typed).collect()
    }

    fn values(&self) -> impl Iterator<Item = (&str, Expr)> {
        let values = self.formula.values();
        values.filter_map(|(name, text)| Some((name, Expr::constant(text).ok()?)))
    }

    fn scope(&self, positive: &[&str]) -> Scope {
        let symbols = self.symbols(positive);
        let free = symbols.iter().map(|symbol| (symbol.name(), symbol.expr()));
        free.chain(self.values())
            .fold(Scope::default(), |all, (name, value)| all.with(name, value))
            .with("d", self.dimension())
    }

    fn context<'a>(&self, positive: &[&str], budget: &'a Budget) -> Option<Context<'a>> {
        let (scope, d) = (self.scope(positive), self.dimension());
        let given = self.given.iter().map(|text| scope.condition(text).ok());
        let given = Condition::And(given.collect::<Option<_>>()?);
        let [facts] = <[_; 1]>::try_from(Fact::alternatives(&given, true)?).ok()?;
        let symbols = self.symbols(positive).into_iter().chain(d.symbols());
        let at_least_one = Fact::new(d - 1, Signs::NONNEGATIVE);
        Some(Context::new(symbols, budget).assuming(facts.into_iter().chain([at_least_one])))
    }

    /// A point that meets the hypotheses, which shows that the claim is not vacuous.
    fn instance(&self, claim: &Statement) -> Option<Instance> {
        const QUARTERS: [i64; 16] = [4, 8, 12, 2, 1, 6, 16, 20, 40, 400, 3, 10, 0, -2, -4, -12];
        let point = |index: u64| {
            // Fibonacci hashing spreads the points; the first has every parameter 1.
            let bits = index.wrapping_mul(0x9E37_79B9_7F4A_7C15);
            let value = |k: u32| Expr::ratio(QUARTERS[bits.rotate_left(4 * k) as usize % 16], 4);
            let free = self.formula.parameters().into_iter().zip((1..).map(value));
            let values = free.chain(self.values());
            Instance {
                dim: self.dim.or(Some(1 + (index % 20) as u32)),
                values: values.map(|(name, x)| (name.into(), Exact(x))).collect(),
            }
        };
        (0..TRIES)
            .map(point)
            .find(|point| claim.applies(point) == Some(true))
    }

    fn candidate(&self, budget: &Budget) -> Result<String, &'static str> {
        let context = |positive: &[&str]| {
            self.context(positive, budget)
                .ok_or("the hypotheses have alternatives; give one at a time")
        };
        let (plain, mut positive) = (context(&[])?, self.formula.parameters());
        positive.retain(|name| plain.shows(&Symbol::real(name).expr(), Signs::POSITIVE));
        let context = context(&positive)?;
        let model = self.formula.lower(self.scope(&positive));
        let model = model.map_err(|_| "the model is undefined under the hypotheses")?;
        let dim = self.dimension();
        let density = density_of(&context, &model, &dim)
            .ok_or("no closed form of the density was found under the hypotheses")?;
        let side_densities = sides(&model).map(|side| density_of(&context, &side, &dim));
        let context = context.with_symbol(&Symbol::w());
        let cases = by_ratio(&context, side_densities)
            .or_else(|| by_ends(&context, &density))
            .ok_or("the density's leading terms at 0 and at infinity were not found")?;
        let wording = Wording {
            context: &context,
            subject: self.subject.as_ref().and_then(|name| context.symbol(name)),
            weights: weights(&model),
        };
        Ok(wording.cases(&cases))
    }
}

/// Whether a parameter stands inside a function of r, or in a power of one that is no polynomial.
fn is_scale(model: &Expr, symbol: &Symbol) -> bool {
    let parts = model.collect(&Symbol::r());
    parts.iter().any(|(part, weight)| {
        part.has(symbol) || (weight.has(symbol) && weight.coefficients(symbol).is_none())
    })
}

/// The terms written with a plus, and those written with a minus.
fn sides(sum: &Expr) -> [Expr; 2] {
    let (minus, plus): (Vec<_>, Vec<_>) = sum
        .terms()
        .iter()
        .cloned()
        .partition(Expr::leads_with_minus);
    [Expr::sum(plus), -Expr::sum(minus)]
}

/// A and B in A·f − B·g, as far as they are parameters that stand nowhere else.
fn weights(model: &Expr) -> Vec<Symbol> {
    let [plus, minus] = sides(model);
    let weight = |own: &Expr, other: &Expr| {
        own.symbols().into_iter().find(|symbol| {
            !matches!(symbol.name(), "r" | "d")
                && own.split_factors(symbol).1 == symbol.expr()
                && !other.has(symbol)
        })
    };
    let both = weight(&plus, &minus).into_iter();
    both.chain(weight(&minus, &plus)).collect()
}

/// For a density P − N with N/P monotone: N/P ≤ 1 at 0 where it falls, and at ∞ where it rises.
fn by_ratio(context: &Context, sides: [Option<Expr>; 2]) -> Option<Cases> {
    let w = Symbol::w();
    let [plus, minus] = sides.map(|side| {
        let density = context.factors(&side?);
        context.shows(&density, Signs::POSITIVE).then_some(density)
    });
    let ratio = context.factors(&(minus? / plus?));
    let slopes = ratio.factors().iter().map(|part| part.diff(&w) / part);
    let slope = Fact::new(Expr::sum(slopes), Signs::POSITIVE);
    let slope = context.core(&slope);
    let rise = match slope.signs {
        _ if slope.value.has(&w) => return None,
        Signs::POSITIVE => slope.value,
        _ => -slope.value,
    };
    let at = |context: &Context, end| Asymptotics::new(context, &w).limit(&ratio, &w, &end);
    let start = at(context, Point::Zero)?;
    let mut cases = vec![vec![-&rise, -start + 1]];
    if !context.shows(&rise, Signs::NONPOSITIVE) {
        let rising = context.assuming([Fact::new(rise.clone(), Signs::POSITIVE)]);
        cases.extend(at(&rising, Point::Infinity).map(|end| vec![rise, -end + 1]));
    }
    Some(cases)
}

/// The density's leading coefficients at both ends, by cases if one sign decides which term leads.
fn by_ends(context: &Context, density: &Expr) -> Option<Cases> {
    let w = Symbol::w();
    let leading = |context: &Context, end: Point| {
        let mut asymptotics = Asymptotics::new(context, &w);
        let found = asymptotics.leading(density, &w, &end);
        found
            .map(|term| term.coefficient())
            .ok_or(asymptotics.doubts)
    };
    let start = leading(context, Point::Zero).ok()?;
    let doubt = match leading(context, Point::Infinity) {
        Ok(end) => return Some(vec![vec![start, end]]),
        Err(doubts) => Expr::product(context.open_factors(doubts.first()?).0),
    };
    let case = |gap: Expr| {
        let within = context.assuming([Fact::new(gap.clone(), Signs::POSITIVE)]);
        let end = leading(&within, Point::Infinity).ok()?;
        Some(vec![gap, start.clone(), end])
    };
    let tie = vec![doubt.clone(), -&doubt, start.clone()];
    Some(vec![case(doubt.clone())?, case(-doubt)?, tie])
}

/// Writes cases as a short condition.
struct Wording<'a> {
    context: &'a Context<'a>,
    subject: Option<&'a Symbol>,
    weights: Vec<Symbol>,
}

impl Wording<'_> {
    fn cases(&self, cases: &Cases) -> String {
        let is_possible = |case: &&Vec<Expr>| {
            let fails = |value| self.context.shows(value, Signs::NEGATIVE);
            !case.iter().any(fails)
        };
        let possible = cases.iter().filter(is_possible);
        let texts: Vec<String> = possible.map(|case| self.case(case)).collect();
        match texts.as_slice() {
            [] => "never".into(),
            _ if texts.iter().any(String::is_empty) => "always".into(),
            [only] => only.clone(),
            _ => format!("({})", texts.join(") or (")),
        }
    }

    fn case(&self, values: &[Expr]) -> String {
        let open = values
            .iter()
            .filter(|value| !self.context.shows(value, Signs::NONNEGATIVE));
        let mut texts: Vec<String> = open.map(|value| self.inequality(value)).collect();
        texts.dedup();
        texts.join(" and ")
    }

    /// That `value` is not negative.
    fn inequality(&self, value: &Expr) -> String {
        let (open, outside) = self.context.open_factors(value);
        let bare = Expr::product(open) * if outside == Signs::NEGATIVE { -1 } else { 1 };
        let [plus, minus] = sides(&bare);
        let mut free = bare.symbols();
        free.retain(|symbol| symbol.name() != "d");
        let lone = free.first().filter(|_| free.len() == 1);
        let mut subjects = self.subject.into_iter().chain(lone);
        subjects
            .find_map(|x| self.solved(value, x).or_else(|| self.solved(&bare, x)))
            .or_else(|| self.by_weights(value))
            .unwrap_or_else(|| format!("{plus} >= {minus}"))
    }

    fn solved(&self, value: &Expr, x: &Symbol) -> Option<String> {
        let relation = match self.context.sign(&value.diff(x)) {
            Signs::POSITIVE => ">=",
            Signs::NEGATIVE => "<=",
            _ => return None,
        };
        let [plus, minus] = sides(value);
        let root = isolate(self.context, &plus, &minus, x)?;
        Some(format!("{} {relation} {}", x.name(), with_ratios(&root)))
    }

    /// A bound on the ratio of the two weights.
    fn by_weights(&self, value: &Expr) -> Option<String> {
        let [a, b] = self.weights.as_slice() else {
            return None;
        };
        let bound = self.context.factors(&((-value + 1) * a.expr() / b.expr()));
        (b.is_positive() && a.is_positive() && !bound.has(a) && !bound.has(b))
            .then(|| format!("{}/{} >= {}", a.name(), b.name(), with_ratios(&bound)))
    }
}

/// A product, with x^n/y^n written as (x/y)^n.
fn with_ratios(product: &Expr) -> String {
    let powers: Vec<_> = product.factors().iter().map(Expr::as_power).collect();
    let pair = powers.iter().find_map(|(x, n)| {
        let (y, _) = powers.iter().find(|(_, m)| (m + n).is_zero())?;
        (!n.is_one() && !n.leads_with_minus()).then_some((x, y, n))
    });
    let Some((x, y, n)) = pair else {
        return product.to_string();
    };
    let power = match n.is_integer() || n.symbols().iter().any(|symbol| symbol.expr() == *n) {
        true => format!("({})^{n}", x / y),
        false => format!("({})^({n})", x / y),
    };
    match product / x.pow(n) * y.pow(n) {
        rest if rest.is_one() => power,
        rest if rest.terms().len() > 1 => format!("({rest})*{power}"),
        rest => format!("{}*{power}", with_ratios(&rest)),
    }
}
