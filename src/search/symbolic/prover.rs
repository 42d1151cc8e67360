//! Finding a tree of steps for a goal: solve the facts, try the rules, then split into cases.

use super::fixed::fixed;
use super::rescalings::rescalings;
use super::samples::refutes;
use super::solve::{convexities, substitution};
use crate::formula::{Axis, Expr, Func, Node, Symbol};
use crate::proof::symbolic::{
    Asymptotics, Context, Fact, Goal, Point, Rule, Signs, Step, frequency, isolate, namesake,
};

/// How many more derivatives and case splits a branch may take.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    pub(super) derivatives: u32,
    pub(super) splits: u32,
}

/// Case splits are tried on this many expressions.
const SPLIT_CHOICES: usize = 3;

/// Whether this is the frequency of t or of a coordinate, as the rule for densities brings it in.
fn is_frequency(symbol: &Symbol) -> bool {
    let coordinate = symbol
        .name()
        .strip_prefix('w')
        .and_then(|index| Axis::named(&format!("x{index}")));
    *symbol == frequency(coordinate.unwrap_or(Axis::Time))
}

/// The step that frees a frequency's name, if a parameter of the model has it.
fn renaming(context: &Context, goal: &Goal) -> Option<Rule> {
    let (Goal::Valid { model, .. } | Goal::Invalid { model, .. }) = goal else {
        return None;
    };
    let variable = namesake(context, &model.axes())?.name().to_owned();
    let mut names = (0..).map(|k| format!("{variable}_{k}"));
    let to = names.find(|name| context.is_fresh(name))?;
    Some(Rule::Rename { variable, to })
}

/// The state of the search for one goal.
#[derive(Default)]
pub(super) struct Prover {
    /// Quantities whose signs a failed attempt lacked.
    doubts: Vec<Expr>,
    /// Variables that a derivative may yet be taken in, which are not solved for.
    kept: Vec<Symbol>,
}

impl Prover {
    pub(super) fn prove(&mut self, context: &Context, goal: &Goal, reach: Reach) -> Option<Step> {
        context.budget().spend(20_000)?;
        if let Some(step) = self.by(Rule::Evident, context, goal, reach) {
            return Some(step);
        }
        if matches!(goal, Goal::Sign(fact) if refutes(context, fact)) {
            return None;
        }
        if let Some(rule) = renaming(context, goal) {
            return self.by(rule, context, goal, reach);
        }
        // A distance or frequency with its own facts is one that a derivative is being taken in.
        self.kept = [Symbol::r(), Symbol::w()].into();
        self.kept
            .extend(context.symbols().filter(|x| is_frequency(x)).cloned());
        let mut solved = substitution(context, goal, &self.kept, true);
        if solved.is_none() {
            if let Some(step) = convexities(context)
                .into_iter()
                .find_map(|rule| self.by(rule, context, goal, reach))
            {
                return Some(step);
            }
            solved = substitution(context, goal, &self.kept, false);
        }
        if let Some((by, context, goal)) = solved {
            return Some(Step {
                by,
                then: vec![self.prove(&context, &goal, reach)?],
            });
        }
        let earlier = self.doubts.len();
        self.by_rules(context, goal, reach).or_else(|| {
            if let Some((by, context, goal)) = substitution(context, goal, &[], false)
                && let Some(step) = self.prove(&context, &goal, reach)
            {
                return Some(Step {
                    by,
                    then: vec![step],
                });
            }
            let doubts = self.doubts[earlier..].to_vec();
            self.by_cases(context, goal, &doubts, reach)
        })
    }

    fn by(&mut self, by: Rule, context: &Context, goal: &Goal, reach: Reach) -> Option<Step> {
        let subgoals = by.apply(context, goal).ok()?.subgoals;
        // A false subgoal is found before any is proved.
        if subgoals.len() > 1
            && subgoals
                .iter()
                .any(|(context, goal)| matches!(goal, Goal::Sign(fact) if refutes(context, fact)))
        {
            subgoals
                .iter()
                .for_each(|(context, goal)| self.doubt_goal(context, goal));
            return None;
        }
        let mut then = Vec::new();
        for (context, goal) in &subgoals {
            let step = self.prove(context, goal, reach);
            if step.is_none() {
                self.doubt_goal(context, goal);
            }
            then.push(step?);
        }
        Some(Step { by, then })
    }

    fn doubt_goal(&mut self, context: &Context, goal: &Goal) {
        if let Goal::Sign(fact) = goal {
            self.doubts.extend(context.open_factors(&fact.value).0);
        }
    }

    fn by_cases(
        &mut self,
        context: &Context,
        goal: &Goal,
        doubts: &[Expr],
        reach: Reach,
    ) -> Option<Step> {
        let reach = Reach {
            splits: reach.splits.checked_sub(1)?,
            ..reach
        };
        let mut choices: Vec<Expr> = Vec::new();
        for doubt in doubts.iter().filter(|doubt| {
            context.read(doubt) == **doubt && !self.kept.iter().any(|x| doubt.has(x))
        }) {
            for factor in context.open_factors(doubt).0 {
                let factor = if let Node::Pow(base, _) = factor.node() {
                    base.clone()
                } else {
                    factor
                };
                let value = context.core(&Fact::new(factor, Signs::REAL)).value;
                let is_new = !choices.contains(&value) && !choices.contains(&-&value);
                choices.extend((is_new && !context.sign(&value).is_settled()).then_some(value));
            }
        }
        choices.sort_by_key(|choice| (choice.symbols().len(), choice.size()));
        choices
            .into_iter()
            .take(SPLIT_CHOICES)
            .find_map(|of| self.by(Rule::Cases { of }, context, goal, reach))
    }

    fn by_rules(&mut self, context: &Context, goal: &Goal, reach: Reach) -> Option<Step> {
        // Splits are made where the doubt arises, or else here, and not again in between.
        match goal {
            Goal::Sign(fact) => self.inequality(context, fact, reach),
            Goal::Identity(_) => None,
            Goal::NegativeSomewhere { value, variables } => {
                self.somewhere(context, goal, value, variables.first()?, reach)
            }
            Goal::Limit { of, x, to, .. } => {
                self.note_limit(context, of, x, to);
                self.by(Rule::Limit, context, goal, reach)
            }
            Goal::Valid { model, .. } => self.valid(context, goal, model, reach),
            Goal::Invalid { .. } | Goal::Density { .. } => self.whole(context, goal, reach),
            Goal::Above { model, .. } => self.by(rescalings(context, model)?, context, goal, reach),
        }
    }

    /// A model as it stands: by its density, or as a fixed one.
    fn whole(&mut self, context: &Context, goal: &Goal, reach: Reach) -> Option<Step> {
        let rule = match Rule::Density.apply(context, goal) {
            Ok(_) => Rule::Density,
            Err(_) => fixed(context, goal)?,
        };
        self.by(rule, context, goal, reach)
    }

    /// A model in several variables, or of many terms, is taken apart first.
    fn valid(
        &mut self,
        context: &Context,
        goal: &Goal,
        model: &Expr,
        reach: Reach,
    ) -> Option<Step> {
        let is_plain = model.axes() == [Axis::Distance] && model.terms().len() <= 2;
        if is_plain && let Some(step) = self.whole(context, goal, reach) {
            return Some(step);
        }
        let is_other = |own: &Goal| !matches!(own, Goal::Valid { model: part, .. } if part == model || part.is_zero());
        let is_progress = |rule: &Rule| {
            let reduction = rule.apply(context, goal);
            reduction.is_ok_and(|own| own.subgoals.iter().all(|(_, goal)| is_other(goal)))
        };
        let mut cones = context.symbols().map(|x| Rule::Cone {
            variable: x.name().into(),
        });
        let is_positive = |term: &Expr| {
            let weight = term
                .factors()
                .iter()
                .filter(|own| own.axes().is_empty())
                .cloned();
            !term.leads_with_minus() && context.shows(&Expr::product(weight), Signs::NONNEGATIVE)
        };
        let terms = model.terms().iter().all(is_positive).then_some(Rule::Terms);
        let rules = [Rule::Factors].into_iter().chain(terms);
        let rule = rules
            .into_iter()
            .find(is_progress)
            .or_else(|| cones.find(is_progress));
        rule.and_then(|rule| self.by(rule, context, goal, reach))
            .or_else(|| (!is_plain).then(|| self.whole(context, goal, reach))?)
    }

    fn note_limit(&mut self, context: &Context, of: &Expr, x: &Symbol, to: &Point) {
        let mut limits = Asymptotics::new(context, x);
        limits.tendency(of, x, to);
        self.doubts.append(&mut limits.doubts);
    }

    /// The positive side of a sum, to divide by; the terms of unknown sign are doubted.
    fn divisor(&mut self, context: &Context, value: &Expr) -> Option<Expr> {
        let open = value
            .terms()
            .iter()
            .filter(|term| Signs::REAL.within(context.sign(term)));
        self.doubts
            .extend(open.flat_map(|term| context.open_factors(term).0));
        let [plus, minus] = context.sides(value)?;
        (!plus.is_constant() && !minus.is_zero()).then(|| context.factors(&plus))
    }

    fn inequality(&mut self, context: &Context, fact: &Fact, reach: Reach) -> Option<Step> {
        let goal = Goal::Sign(fact.clone());
        let value = &fact.value;
        value.visit(&mut |part| match part.node() {
            Node::Call(Func::Min | Func::Max, args) => self.doubts.push(&args[0] - &args[1]),
            _ if part.is_switch() => self.doubts.push(part.children()[0].clone()),
            _ => {}
        });
        if fact.signs == Signs::ZERO {
            return None;
        }
        let symbols: Vec<Symbol> = value
            .symbols()
            .into_iter()
            .filter(|x| x.name() != "d")
            .collect();
        let own: Vec<Symbol> = symbols
            .iter()
            .filter(|x| self.kept.contains(x))
            .cloned()
            .collect();
        if own.is_empty() {
            // A symmetric inequality often falls once its variables are ordered.
            self.doubts.extend(symbols.iter().map(Symbol::expr));
            let pairs = symbols
                .iter()
                .enumerate()
                .flat_map(|(k, a)| symbols[..k].iter().map(move |b| (a, b)));
            let symmetric = pairs.filter(|(a, b)| swapped(value, a, b) == *value);
            self.doubts
                .extend(symmetric.map(|(a, b)| a.expr() - b.expr()));
        }
        let inner = Reach {
            derivatives: reach.derivatives.checked_sub(1)?,
            splits: 0,
        };
        // A ratio of Bessel functions has no simple slope, but one of them has in its own scale.
        let is_scale = |x: &Symbol| {
            let in_bessel = |part: &Expr| matches!(part.node(), Node::Call(Func::BesselK, args) if args[1].has(x));
            context.is_exponent(x)
                && value
                    .terms()
                    .iter()
                    .filter(|term| term.any(&in_bessel))
                    .count()
                    == 1
        };
        let scales: Vec<Symbol> = symbols
            .iter()
            .filter(|x| is_scale(x))
            .take(1)
            .cloned()
            .collect();
        if let Some(step) = self.monotone(context, &goal, &scales, inner) {
            return Some(step);
        }
        let variables = if own.is_empty() { symbols } else { own };
        let divided = self.divisor(context, value).and_then(|by| {
            let by = Rule::Divide { by };
            let (_, goal) = by.apply(context, &goal).ok()?.subgoals.pop()?;
            Some(Step {
                by,
                then: vec![self.monotone(context, &goal, &variables, inner)?],
            })
        });
        divided.or_else(|| self.monotone(context, &goal, &variables, inner))
    }

    fn monotone(
        &mut self,
        context: &Context,
        goal: &Goal,
        variables: &[Symbol],
        reach: Reach,
    ) -> Option<Step> {
        let Goal::Sign(Fact { value, .. }) = goal else {
            return None;
        };
        for x in variables.iter().take(4) {
            let mut points = if x.is_positive() {
                vec![Point::Zero, Point::Infinity]
            } else {
                vec![Point::At(Expr::int(0))]
            };
            points
                .iter()
                .filter(|_| x.is_positive())
                .for_each(|end| self.note_limit(context, value, x, end));
            points.extend(self.landmarks(context, value, x).into_iter().map(Point::At));
            let mut rules = points.into_iter().map(|from| Rule::Monotone {
                variable: x.name().into(),
                from,
            });
            if let Some(step) = rules.find_map(|rule| self.by(rule, context, goal, reach)) {
                return Some(step);
            }
        }
        None
    }

    /// The bounds that the facts put on x, and the zeros of the derivative that can be written.
    fn landmarks(&mut self, context: &Context, value: &Expr, x: &Symbol) -> Vec<Expr> {
        let free = context.freeing(x);
        let cores = context.cores().iter().map(|core| core.value.clone());
        let equations = cores
            .chain(free.open_factors(&value.diff(x)).0)
            .filter(|equation| equation.has(x));
        let mut points: Vec<Expr> = equations
            .flat_map(|equation| self.roots(&free, &equation, x))
            .collect();
        points.extend(
            (x.is_positive() && value.subs(x, &Expr::int(1)).is_zero()).then(|| Expr::int(1)),
        );
        points.dedup();
        points
    }

    fn roots(&mut self, context: &Context, equation: &Expr, x: &Symbol) -> Vec<Expr> {
        let zero = Expr::int(0);
        let logarithmic = context.comparison(equation);
        for equation in [Some(equation), logarithmic.as_ref()].into_iter().flatten() {
            if let Some((offset, slope, _)) = equation.as_binomial(x) {
                self.doubts.extend([offset, slope]);
            }
            if let Some(root) = isolate(context, equation, &zero, x) {
                return vec![root];
            }
        }
        if let Some(Ok([c, b, a])) = equation.coefficients(x).map(<[Expr; 3]>::try_from) {
            let discriminant = b.pow(2) - &a * c * 4;
            self.doubts.push(discriminant.clone());
            return [1, -1]
                .map(|side| (discriminant.sqrt() * side - &b) / (&a * 2))
                .into();
        }
        // P = N, where P/N is a power of a rational function of x.
        let rooted = context.sides(equation).and_then(|[plus, minus]| {
            let ratio = context.factors(&(plus / minus));
            let exponent = ratio
                .factors()
                .iter()
                .find(|factor| factor.has(x))?
                .as_power()
                .1;
            isolate(
                context,
                &context.factors(&ratio.pow(exponent.recip())),
                &Expr::int(1),
                x,
            )
        });
        rooted.into_iter().collect()
    }

    fn somewhere(
        &mut self,
        context: &Context,
        goal: &Goal,
        value: &Expr,
        x: &Symbol,
        reach: Reach,
    ) -> Option<Step> {
        let within = context.with_symbols(goal.bound());
        if let Some(by) = self.divisor(&within, value).filter(|by| by.has(x)) {
            let by = Rule::Divide { by };
            let (_, goal) = by.apply(context, goal).ok()?.subgoals.pop()?;
            let Goal::NegativeSomewhere { value, .. } = &goal else {
                return None;
            };
            return Some(Step {
                then: vec![self.witness(context, &goal, value, x, reach)?],
                by,
            });
        }
        self.witness(context, goal, value, x, reach)
    }

    fn witness(
        &mut self,
        context: &Context,
        goal: &Goal,
        value: &Expr,
        x: &Symbol,
        reach: Reach,
    ) -> Option<Step> {
        let inner = Reach { splits: 0, ..reach };
        let within = context.with_symbols(goal.bound());
        let at_end = [Point::Zero, Point::Infinity].into_iter().find_map(|at| {
            self.note_limit(&within, value, x, &at);
            self.by(Rule::Witness { at }, context, goal, inner)
        });
        at_end.or_else(|| {
            let points = self.landmarks(&within, value, x);
            points.into_iter().find_map(|point| {
                self.by(
                    Rule::Witness {
                        at: Point::At(point),
                    },
                    context,
                    goal,
                    inner,
                )
            })
        })
    }

    /// The positive zeros of a function's derivative that can be written.
    pub(super) fn critical_points(context: &Context, value: &Expr, x: &Symbol) -> Vec<Expr> {
        Self::default().landmarks(&context.with_symbol(x), value, x)
    }
}

fn swapped(value: &Expr, a: &Symbol, b: &Symbol) -> Expr {
    match value.node() {
        Node::Sym(own) if own == a => b.expr(),
        Node::Sym(own) if own == b => a.expr(),
        _ => value.map(|child| swapped(child, a, b)),
    }
}
