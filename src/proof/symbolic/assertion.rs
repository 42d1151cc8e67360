//! The obligations of each kind of assertion.

use super::complex;
use super::limit::Asymptotics;
use super::obligation::{alternatives, goals_for};
use super::separable::{frequency, is_complex};
use super::{Context, Fact, Goal, Obligation, Point, Reading, Rule, Signs};
use crate::Formula;
use crate::formula::{Axis, Condition, Expr, Node, Relation, Requirements, Scope, Symbol};
use crate::proof::checker::{Checked, Rejection, ensure, need, quoted};
use crate::proof::claim::{Assertion, DERIVATIVES, Direction, NEVER, Sign};

/// A density is compared on each side of 0 in this many frequencies at most.
const MOST_LINES: usize = 5;
/// A requirement is asked on both branches of this many choices at most.
const MOST_CHOICES: usize = 5;

fn listed(facts: &[Fact]) -> String {
    facts
        .iter()
        .map(|fact| format!("`{fact}`"))
        .collect::<Vec<_>>()
        .join(" and ")
}

/// Checks conditions that a certificate has no proofs for, given others that it proves.
fn are_evident(conditions: &[Condition], proved: &[Condition], context: &Context) -> Checked {
    let is_open = |own: &&Condition| own.truth() != Some(true) && !proved.contains(own);
    let fact = |own: &Condition| match own {
        Condition::Compare(left, relation, right) => Some(Fact::comparing(left, *relation, right)),
        _ => None,
    };
    for condition in conditions.iter().filter(is_open) {
        let context = context.assuming(proved.iter().filter_map(fact));
        for (context, goal) in goals_for(&context, condition)? {
            let shown = Rule::Evident.apply(&context, &goal).ok();
            need(
                shown,
                "a call is not shown to be defined for all parameters",
            )?;
        }
    }
    Ok(())
}

/// A model's requirements are proved where no variable of the lag is 0, and there it takes limits.
/// But an `if` may take another branch at such a lag, and a power may be 0^0, so each value that
/// these may have must meet them.
fn on_each_branch(
    condition: Condition,
    context: &Context,
    is_isotropic: bool,
) -> Checked<Vec<Condition>> {
    let mut choices = Vec::new();
    if let Condition::Compare(value, ..) = &condition {
        value.visit(&mut |part| match part.node() {
            Node::If(_, tested, then, otherwise) => {
                let is_steady = tested.axes().is_empty()
                    || (is_isotropic && tested.at_axes(&|_| Expr::int(0)).is_nonzero());
                choices.extend(
                    (!is_steady).then(|| (part.clone(), [then.clone(), otherwise.clone()])),
                );
            }
            _ if part.may_be_indeterminate() && context.may_jump(part) => {
                choices.push((part.clone(), [Expr::int(1), part.clone()]));
            }
            _ => {}
        });
    }
    ensure(
        choices.len() <= MOST_CHOICES,
        "the model has too many cases",
    )?;
    // The outermost goes first, while it still stands whole.
    Ok(choices
        .iter()
        .rfold(vec![condition], |all, (choice, branches)| {
            let with = |own: &Condition, branch| own.map(&|side| side.replace(choice, branch));
            let each = |own| branches.iter().map(move |branch| with(own, branch));
            all.iter().flat_map(each).collect()
        }))
}

/// The obligations under one alternative of the hypotheses.
pub(super) struct List<'r, 'a> {
    pub(super) reading: &'r Reading<'a>,
    pub(super) scope: Scope,
    pub(super) context: Context<'a>,
    pub(super) found: Vec<Obligation<'a>>,
}

impl<'a> List<'_, 'a> {
    fn push(&mut self, title: impl std::fmt::Display, context: Context<'a>, goal: Goal) {
        self.found.push(Obligation {
            title: Some(format!("{}{title}", self.reading.heading)),
            context,
            goal,
        });
    }

    pub(super) fn side_condition(
        &mut self,
        condition: &Condition,
        context: &Context<'a>,
    ) -> Checked {
        let goals = goals_for(context, condition)?.into_iter();
        self.found.extend(goals.map(|(context, goal)| Obligation {
            title: None,
            context,
            goal,
        }));
        Ok(())
    }

    /// Adds the side conditions of a text.
    pub(super) fn require(&mut self, text: &str, scope: &Scope, context: &Context<'a>) -> Checked {
        self.require_all(scope.requirements(text).map_err(Rejection::new)?, context)
    }

    fn require_all(&mut self, requirements: Requirements, context: &Context<'a>) -> Checked {
        let mut seen = Vec::new();
        for condition in requirements.listed {
            if !seen.contains(&condition) {
                self.side_condition(&condition, context)?;
                seen.push(condition);
            }
        }
        are_evident(&requirements.implied, &seen, context)
    }

    /// An expression in the parameters.
    fn expr(&mut self, text: &str) -> Checked<Expr> {
        self.require(text, &self.scope.clone(), &self.context.clone())?;
        self.scope.expr(text).map_err(Rejection::new)
    }

    pub(super) fn model(&mut self, text: &str) -> Checked<Expr> {
        let r = Symbol::r();
        let formula = Formula::strict(text).map_err(Rejection::new)?;
        let scope = formula
            .distance_alias()
            .map_or(self.scope.clone(), |alias| {
                self.scope.clone().with(alias, r.expr())
            });
        let model = scope.expr(text).map_err(Rejection::new)?;
        let mut within = self.context.with_symbol(&r);
        let lines = self.lines();
        for x in lines.iter().map(|axis| axis.symbol()) {
            within = within
                .with_symbol(&x)
                .assuming([Fact::new(x.expr(), Signs::NONZERO)]);
        }
        let mut asked = match formula.mentions("i") && !lines.is_empty() {
            true => complex::requirements(&scope, text)?,
            false => scope.requirements(text)?,
        };
        for condition in [asked.listed.clone(), asked.implied.clone()].concat() {
            asked
                .implied
                .extend(on_each_branch(condition, &self.context, lines.is_empty())?);
        }
        self.require_all(asked, &within)?;
        ensure(
            !within.read(&model).is_undefined(),
            "the model is not a function of the lag alone",
        )
        .map(|()| model)
    }

    /// The model's variables that take both signs.
    fn lines(&self) -> Vec<Axis> {
        let mut axes = self.reading.claim.assertion.axes();
        axes.retain(|axis| *axis != Axis::Distance);
        axes
    }

    /// One goal for each choice of signs of the frequencies, but none twice.
    fn spectrum(&mut self, model: &Expr, text: &str) -> Checked {
        let (axes, lines) = (self.reading.claim.assertion.axes(), self.lines());
        ensure(
            lines.len() <= MOST_LINES,
            "the model has too many variables",
        )?;
        let frequencies: Vec<Symbol> = axes.iter().copied().map(frequency).collect();
        let (within, mut seen) = (self.context.with_symbols(&frequencies), Vec::new());
        for signs in 0..1 << lines.len() {
            let (mut scope, mut model, mut negative) =
                (self.scope.clone(), model.clone(), String::new());
            for (k, axis) in lines.iter().enumerate() {
                let (w, is_negative) = (frequency(*axis), signs >> k & 1 == 1);
                scope = scope.with(w.name(), w.expr() * if is_negative { -1 } else { 1 });
                if is_negative {
                    model = model.mirrored(*axis);
                    negative += &format!(", with `-{0}` for `{0}`", w.name());
                }
            }
            self.require(text, &scope, &within)?;
            let density = scope.expr(text).map_err(Rejection::new)?;
            if !seen.contains(&(model.clone(), density.clone())) {
                seen.push((model.clone(), density.clone()));
                let goal = Goal::Density {
                    model,
                    axes: axes.clone(),
                    dim: self.reading.dim.clone(),
                    density,
                };
                self.push(
                    format!("The formula is the model's density{negative}."),
                    self.context.clone(),
                    goal,
                );
            }
        }
        Ok(())
    }

    /// Equations between complex numbers.
    fn identities(&mut self, text: &str) -> Checked {
        self.require_all(
            complex::requirements(&self.scope, text)?,
            &self.context.clone(),
        )?;
        for part in self
            .scope
            .condition(text)
            .map_err(Rejection::new)?
            .conjuncts()
        {
            let Condition::Compare(left, Relation::Equal, right) = part else {
                return need(None, "only equations can be complex");
            };
            let title = format!("To show: `{} = {}`.", quoted(left), quoted(right));
            self.push(title, self.context.clone(), Goal::Identity(left - right));
        }
        Ok(())
    }

    /// A model whose value at 0 is its limit there.
    fn plain_model(&mut self, text: &str) -> Checked<Expr> {
        let model = self.model(text)?;
        ensure(!self.context.may_jump(&model), "the model has cases").map(|()| model)
    }

    fn condition(&mut self, text: &str, scope: &Scope) -> Checked<Condition> {
        self.require(text, scope, &self.context.clone())?;
        scope.condition(text).map_err(Rejection::new)
    }

    fn holds(&mut self, condition: &Condition) -> Checked {
        for (context, goal) in goals_for(&self.context, condition)? {
            let Goal::Sign(fact) = &goal else { continue };
            self.push(format!("To show: `{fact}`."), context, goal.clone());
        }
        Ok(())
    }

    fn everywhere(&mut self, title: &str, value: Expr, signs: Signs) {
        self.push(
            title,
            self.context.with_symbol(&Symbol::r()),
            Goal::Sign(Fact::new(value, signs)),
        );
    }

    fn somewhere(&mut self, title: &str, value: Expr) {
        self.push(
            title,
            self.context.clone(),
            Goal::NegativeSomewhere {
                value,
                variables: vec![Symbol::r()],
            },
        );
    }

    fn at_origin(&self, function: &Expr) -> Checked<Expr> {
        let r = Symbol::r();
        need(
            Asymptotics::new(&self.context, &r).limit(function, &r, &Point::Zero),
            "a limit at the origin is not known",
        )
    }

    pub(super) fn assertion(&mut self) -> Checked {
        let (r, dim) = (Symbol::r(), self.reading.dim.clone());
        match &self.reading.claim.assertion {
            Assertion::Holds { statement }
                if Formula::strict(statement).is_ok_and(|own| own.mentions("i")) =>
            {
                self.identities(statement)?
            }
            Assertion::Holds { statement } => {
                let condition = self.condition(statement, &self.scope.clone())?;
                self.holds(&condition)?;
            }
            Assertion::Admissible {
                model,
                when,
                variogram,
            } => {
                ensure(!variogram, "there is no symbolic rule for variograms")?;
                let model = self.model(model)?;
                let Some((direction, text)) = when else {
                    let goal = Goal::Valid { model, dim };
                    self.push("The model is valid.", self.context.clone(), goal);
                    return Ok(());
                };
                if *direction == Direction::OnlyIf && text == NEVER {
                    let goal = Goal::Invalid { model, dim };
                    self.push("The model is invalid.", self.context.clone(), goal);
                    return Ok(());
                }
                let condition = self.condition(text, &self.scope.clone())?;
                for valid in [true, false]
                    .into_iter()
                    .filter(|holds| direction.demands(*holds).is_some())
                {
                    let (model, dim) = (model.clone(), dim.clone());
                    let (word, goal) = if valid {
                        ("valid", Goal::Valid { model, dim })
                    } else {
                        ("invalid", Goal::Invalid { model, dim })
                    };
                    for facts in alternatives(&condition, valid)? {
                        self.push(
                            format!("Where {}, the model is {word}.", listed(&facts)),
                            self.context.assuming(facts),
                            goal.clone(),
                        );
                    }
                }
            }
            Assertion::Spectrum { model, density } => {
                let model = self.model(model)?;
                self.spectrum(&model, density)?;
            }
            Assertion::Infimum { model, value } => {
                let goal = Goal::Above {
                    model: self.plain_model(model)?,
                    dim,
                    bound: self.expr(value)?,
                };
                self.push(
                    "The model stays strictly above the value, so that no parameters attain it.",
                    self.context.clone(),
                    goal,
                );
            }
            Assertion::Limit {
                of,
                variable,
                to,
                value,
            } => {
                let x = Symbol::generated(&format!("{variable}'"));
                let scope = self.scope.clone().with(variable, x.expr());
                let (mut asked, mut needs) = (scope.requirements(of)?, Vec::new());
                for list in [&mut asked.listed, &mut asked.implied] {
                    list.retain(|condition| match condition {
                        Condition::Compare(left, relation, right) if left.has(&x) => {
                            needs.push(Fact::comparing(left, *relation, right));
                            false
                        }
                        _ => true,
                    });
                }
                for condition in &asked.listed {
                    self.side_condition(condition, &self.context.clone())?;
                }
                are_evident(&asked.implied, &asked.listed, &self.context)?;
                let of = scope.expr(of).map_err(Rejection::new)?;
                ensure(!is_complex(&of), "the function is not real")?;
                let to = to
                    .as_ref()
                    .map_or(Ok(Point::Infinity), |end| self.expr(end).map(Point::At))?;
                let goal = Goal::Limit {
                    of,
                    x,
                    to,
                    value: self.expr(value)?,
                    needs,
                };
                self.push("The limit is as stated.", self.context.clone(), goal);
            }
            Assertion::Origin { model, statement } => {
                let (mut derivative, mut scope) = (self.plain_model(model)?, self.scope.clone());
                let used = Formula::strict(statement).map_err(Rejection::new)?;
                ensure(!used.calls("diff"), "`diff` would hold C0, C1, … fixed")?;
                for name in DERIVATIVES {
                    if used.mentions(name) {
                        scope = scope.with(name, self.at_origin(&derivative)?);
                    }
                    derivative = derivative.diff(&r);
                }
                let condition = self.condition(statement, &scope)?;
                self.holds(&condition)?;
            }
            Assertion::Sign {
                model,
                is: Sign::Positive,
            } => {
                let model = self.plain_model(model)?;
                self.push(
                    "The model is positive at 0.",
                    self.context.clone(),
                    Goal::Sign(Fact::new(self.at_origin(&model)?, Signs::POSITIVE)),
                );
                self.everywhere("It is positive for `r > 0`.", model, Signs::POSITIVE);
            }
            Assertion::Sign {
                model,
                is: Sign::NegativeSomewhere,
            } => {
                let model = self.plain_model(model)?;
                self.somewhere("The model is negative somewhere.", model);
            }
            Assertion::Zeros { model, count } => {
                let model = self.plain_model(model)?;
                self.zeros(&model, *count)?;
            }
            Assertion::Minimum {
                model,
                at: Some(at),
                value,
            } => {
                let (model, at) = (self.plain_model(model)?, self.expr(at)?);
                let least = model.subs(&r, &at);
                self.push(
                    "The place is positive.",
                    self.context.clone(),
                    Goal::Sign(Fact::new(at, Signs::POSITIVE)),
                );
                if let Some(value) = value {
                    let gap = &least - self.expr(value)?;
                    self.push(
                        "The model has the stated value there.",
                        self.context.clone(),
                        Goal::Sign(Fact::new(gap, Signs::ZERO)),
                    );
                }
                self.at_origin(&model)?;
                self.everywhere("It is nowhere lower.", model - least, Signs::NONNEGATIVE);
            }
            _ => return need(None, "there is no symbolic rule for this kind of claim"),
        }
        Ok(())
    }

    /// No zero; or one, because the model changes sign and the ratio of its two sides is monotone.
    fn zeros(&mut self, model: &Expr, count: usize) -> Checked {
        let r = Symbol::r();
        if count == 0 {
            self.everywhere("The model is nowhere 0.", model.clone(), Signs::NONZERO);
            return Ok(());
        }
        let within = self.context.with_symbol(&r);
        let [plus, minus] = need(
            within.sides(&model.expand()).filter(|_| count == 1),
            "there is no symbolic rule for these zeros",
        )?;
        let ratio = minus / &plus;
        ensure(
            within.is_smooth(&ratio) && within.shows(&plus, Signs::POSITIVE),
            "the ratio of the sides is not shown to be smooth",
        )?;
        self.everywhere(
            "The ratio of the model's two sides is strictly monotone.",
            ratio.diff(&r),
            Signs::NONZERO,
        );
        self.somewhere("The model is negative somewhere.", model.clone());
        self.somewhere("It is positive somewhere.", -model);
        Ok(())
    }
}
