//! The rules that give a verdict to a whole interval of values of one parameter.

use std::sync::OnceLock;

use rug::Rational;

use super::certificate::Claimed;
use super::checker::{Checked, Checker, ensure, need};
use super::field::{Counter, FieldArgument, measure_of};
use super::{Argument, Dim, Family, Proof, Refutation, Rejection, opinion};
use crate::Formula;
use crate::budget::Budget;
use crate::formula::local::{self, Limit, Place};
use crate::formula::{Axis, Expr, Field, Profile, Role, Scope, Symbol};

/// The models that a formula gives as one parameter varies.
pub(crate) struct Line<'a> {
    formula: &'a Formula,
    name: &'a str,
    pub(super) dim: u32,
    /// The first veto of the second opinion, to be reported.
    veto: OnceLock<Rejection>,
}

/// The verdict of every model on an interval of a line. Only this module can make one.
#[derive(Clone, Debug)]
pub(crate) struct Proved {
    ends: [Rational; 2],
    closed: [bool; 2],
    valid: bool,
}

impl Proved {
    pub(crate) fn ends(&self) -> &[Rational; 2] {
        &self.ends
    }

    /// Whether each end belongs to the interval.
    pub(crate) fn closed(&self) -> [bool; 2] {
        self.closed
    }

    pub(crate) fn is_valid(&self) -> bool {
        self.valid
    }

    fn open(from: &Rational, to: &Rational, valid: bool) -> Self {
        let mut ends = [from.clone(), to.clone()];
        ends.sort();
        Self {
            ends,
            closed: [false; 2],
            valid,
        }
    }

    fn point(&self) -> Checked<&Rational> {
        ensure(
            self.closed[0] && self.ends[0] == self.ends[1],
            "a premise is not about one value",
        )?;
        Ok(&self.ends[0])
    }

    /// The union with the next interval, if the verdicts agree and no value lies between.
    pub(crate) fn joined(&self, next: &Self) -> Option<Self> {
        let meets = self.ends[1] == next.ends[0] && self.closed[1] != next.closed[0];
        (meets && self.valid == next.valid).then(|| Self {
            ends: [self.ends[0].clone(), next.ends[1].clone()],
            closed: [self.closed[0], next.closed[1]],
            valid: self.valid,
        })
    }
}

impl<'a> Line<'a> {
    pub(crate) fn new(formula: &'a Formula, name: &'a str, dim: u32) -> Self {
        Self {
            formula,
            name,
            dim,
            veto: OnceLock::new(),
        }
    }

    pub(crate) fn dim(&self) -> u32 {
        self.dim
    }

    pub(crate) fn role(&self) -> Role {
        self.formula.role()
    }

    /// Whether the models are covariances in r alone.
    pub(crate) fn is_isotropic(&self) -> bool {
        self.formula.is_isotropic_covariance()
    }

    pub(crate) fn at(&self, value: &Rational) -> Formula {
        self.formula.with(self.name, value.into())
    }

    /// The model whose parameter is a constant known only to lie strictly between two values.
    pub(crate) fn between(&self, from: &Rational, to: &Rational) -> Checked<Field> {
        ensure(from < to, "the interval is empty")?;
        self.defined(Expr::between(self.name, from, to))
    }

    fn defined(&self, value: Expr) -> Checked<Field> {
        let formula = self.formula.with(self.name, value);
        let is_defined = formula.is_defined(Some(self.dim)) == Ok(true);
        need(
            formula.field(self.dim).ok().filter(|_| is_defined),
            "the formula is not proved to be defined on the interval",
        )
    }

    pub(crate) fn veto(&self) -> Option<&Rejection> {
        self.veto.get()
    }

    fn heed(&self, opinion: Checked) -> Checked {
        opinion.inspect_err(|veto| drop(self.veto.set(veto.clone())))
    }

    /// The second opinion on an interval, at its middle and near each end.
    pub(crate) fn vet(&self, proved: &Proved) -> Checked {
        let [from, to] = &proved.ends;
        self.heed([1, 32, 63].into_iter().try_for_each(|part| {
            let value = Rational::from(to - from) * part / 64 + from;
            opinion::on_verdict(&self.at(&value), Dim::Of(self.dim), proved.valid)
        }))
    }

    /// What a proof about one model says of this line.
    pub(crate) fn point(&self, value: &Rational, proof: &Proof) -> Checked<Proved> {
        let (subject, dim) = proof.certificate().subject()?;
        let own = self.at(value);
        let same = dim == Dim::Of(self.dim)
            && subject.role() == self.role()
            && subject.clean_text() == own.clean_text()
            && subject.values().eq(own.values());
        ensure(same, "the proof is about another model")?;
        Ok(Proved {
            ends: [value.clone(), value.clone()],
            closed: [true; 2],
            valid: proof.proves_valid(),
        })
    }

    /// One argument that holds for all values strictly between two, each step of it identically
    /// or by an enclosure over them all.
    pub(crate) fn cell(
        &self,
        [from, to]: [&Rational; 2],
        argument: &Argument,
        budget: &Budget,
    ) -> Checked<Proved> {
        let middle = Rational::from(from + to) / 2;
        let is_valid = self.accepts((&self.between(from, to)?, &middle), argument, budget)?;
        Ok(Proved::open(from, to, is_valid))
    }

    /// Checks an argument about a model of this line, and tells whether it proves that valid.
    /// The second opinion takes the model at one value that it stands for.
    fn accepts(
        &self,
        (model, value): (&Field, &Rational),
        argument: &Argument,
        budget: &Budget,
    ) -> Checked<bool> {
        let (mut checker, dim) = (Checker::new(budget), Dim::Of(self.dim));
        let profile = |checker: &mut Checker| {
            ensure(self.is_isotropic(), "the model is no isotropic covariance")?;
            checker.profile(&model.expr)
        };
        let witnesses = match argument {
            Argument::Valid(proof) => {
                let profile = profile(&mut checker)?;
                checker.model(&profile, dim, proof).map(|_| Vec::new())?
            }
            Argument::Invalid(all) => {
                let profile = profile(&mut checker)?;
                let is_bounded = !model.expr.has_unknown() || profile.is_locally_bounded();
                ensure(
                    is_bounded,
                    "the model is not proved to be defined and bounded",
                )?;
                checker.refutations(&profile, dim, all)?.1
            }
            Argument::Field(argument) => checker.field(model, dim, self.role(), argument)?.1,
        };
        self.heed(checker.vet((&self.at(value), dim), &model.expr, &witnesses))?;
        Ok(argument.claims() == Claimed::Valid)
    }

    /// The models strictly between two values along one axis, if all are continuous there, at 0 too;
    /// and the dimension of the space in which a valid model makes that margin valid.
    pub(crate) fn margin(&self, [from, to]: [&Rational; 2], axis: Axis) -> Checked<(Profile, u32)> {
        let model = self.between(from, to)?;
        let dim = match axis {
            // r alone moves in the subspace where the named coordinates are 0.
            Axis::Distance => {
                let named = model
                    .axes()
                    .into_iter()
                    .filter(|own| matches!(own, Axis::Coordinate(_)));
                self.dim - named.count() as u32
            }
            Axis::Coordinate(index) => u32::from((1..=self.dim).contains(&index)),
            Axis::Time => 1,
        };
        let margin = need(
            model.margin(axis).filter(|_| dim > 0),
            "there is no such margin",
        )?;
        let profile = Profile::new(&margin).map_err(Rejection::new)?;
        ensure(
            profile.is_continuous() && profile.nugget.is_zero(),
            "the model is not proved continuous",
        )?;
        Ok((profile, dim))
    }

    /// A variogram, such as γ = C(0) − C, has γ(2r) ≤ 4γ(r) along any line, so γ(r) ≤ 4ⁿγ(r/2ⁿ). If
    /// γ = o(r²) at 0, then γ is 0 everywhere. So a model with γ = o(r²) that is not constant is
    /// invalid. A nugget changes nothing, since it vanishes from means over many close points.
    pub(crate) fn too_flat(&self, ends: [&Rational; 2], axis: Axis) -> Checked<Proved> {
        let ((profile, _), r, origin) = (self.margin(ends, axis)?, Symbol::r(), Place::origin());
        let gamma = need(profile.sill(), "the model has no limit at 0")? - &profile.pieces[0].value;
        let limit = local::limit(&(&gamma / r.expr().pow(2)), &r, &origin);
        ensure(
            limit == Some(Limit::Finite(Expr::int(0))),
            "the model is not proved flatter than r^2 at 0",
        )?;
        let varies = local::sign(&gamma, &r, &origin).is_some_and(|(sign, _)| sign.is_ne());
        ensure(varies, "the model may be constant")?;
        Ok(Proved::open(ends[0], ends[1], false))
    }

    /// Every covariance strictly between two values has a margin in a family, short of its sharp bound.
    pub(crate) fn short_of_family(
        &self,
        ends: [&Rational; 2],
        axis: Axis,
        family: &Family,
        scale: &Expr,
    ) -> Checked<Proved> {
        ensure(
            self.role() == Role::Covariance,
            "the model is no covariance",
        )?;
        let (profile, dim) = self.margin(ends, axis)?;
        let budget = Budget::new(0, None);
        let mut checker = Checker::new(&budget);
        checker.falls_short(&profile, dim, family, scale)?;
        let middle = Rational::from(ends[0] + ends[1]) / 2u32;
        let values = [(self.name.into(), middle.to_string())];
        self.heed(checker.vet_lemmas(&values, Dim::Of(dim)))?;
        Ok(Proved::open(ends[0], ends[1], false))
    }

    /// Checks that the model is A + B·p between two values, with no singular value cancelled.
    pub(crate) fn affine(&self, a: &Rational, b: &Rational) -> Checked {
        let p = Symbol::generated("p'");
        let scope = Scope::default().with("d", Expr::int(self.dim.into()));
        let model = self.formula.with(self.name, p.expr()).lower(scope);
        let affine = model.is_ok_and(|model| model.is_affine(&p));
        ensure(affine, "the model is not affine in the parameter")?;
        self.between(a.min(b), a.max(b)).map(drop)
    }

    /// Between two valid models of an affine line each is a mixture of them, and so valid.
    pub(crate) fn mixture(&self, ends: [&Proved; 2]) -> Checked<Proved> {
        let (from, to) = (ends[0].point()?, ends[1].point()?);
        ensure(ends[0].valid && ends[1].valid, "an end is not valid")?;
        self.affine(from, to)?;
        Ok(Proved::open(from, to, true))
    }

    /// On an affine line, the models past an invalid one, seen from a valid one, are invalid up to
    /// `end`: the invalid one would otherwise be a mixture of two valid ones.
    pub(crate) fn beyond(
        &self,
        valid: &Proved,
        invalid: &Proved,
        end: &Rational,
    ) -> Checked<Proved> {
        let (inside, outside) = (valid.point()?, invalid.point()?);
        ensure(
            valid.valid && !invalid.valid,
            "the verdicts are not valid and invalid",
        )?;
        ensure(
            inside.cmp(outside) == outside.cmp(end),
            "the values are not in order",
        )?;
        self.affine(inside, end)?;
        Ok(Proved::open(outside, end, false))
    }

    /// On an affine line, a density or a variance that is negative at two values is so between.
    pub(crate) fn shared_witness(
        &self,
        ends: [&Rational; 2],
        witness: &Argument,
        budget: &Budget,
    ) -> Checked<Proved> {
        ensure(
            witness.is_linear(),
            "the witness is not linear in the model",
        )?;
        self.affine(ends[0], ends[1])?;
        let [first, last] = ends.map(|end| self.defined(end.into()));
        let models = [first?, last?];
        if let Argument::Field(FieldArgument::Witnesses(all)) = witness {
            ensure(
                all.iter()
                    .all(|own| own.means_one_thing(&models, self.role())),
                "the witness is about other variables at each end",
            )?;
        }
        for model in models.iter().zip(ends) {
            self.accepts(model, witness, budget)?;
        }
        Ok(Proved::open(ends[0], ends[1], false))
    }
}

impl Argument {
    /// Each witness of a refutation, as an argument of its own.
    pub(crate) fn witnesses(&self) -> Vec<Argument> {
        match self {
            Argument::Invalid(all) => all
                .chunks(1)
                .map(|one| Argument::Invalid(one.to_vec()))
                .collect(),
            Argument::Field(FieldArgument::Witnesses(all)) => all
                .chunks(1)
                .map(|one| Argument::Field(FieldArgument::Witnesses(one.to_vec())))
                .collect(),
            _ => Vec::new(),
        }
    }

    /// Whether this is a refutation by quantities that are linear in the model.
    fn is_linear(&self) -> bool {
        match self {
            Argument::Invalid(all) => all.iter().all(Refutation::is_linear),
            Argument::Field(FieldArgument::Witnesses(all)) => all.iter().all(Counter::is_linear),
            _ => false,
        }
    }
}

impl Counter {
    fn is_linear(&self) -> bool {
        match self {
            Counter::Points { .. } | Counter::Frequency { .. } => true,
            Counter::Section {
                section,
                refutation,
            } => section.through.is_none() && refutation.is_linear(),
            // A difference that is not 0 at two values may be so between them.
            Counter::Asymmetry { .. } => false,
        }
    }

    /// Whether this is the same quantity of both models. Frequencies and sections are read by the
    /// variables that a model has, and one may vanish with a weight.
    fn means_one_thing(&self, [a, b]: &[Field; 2], role: Role) -> bool {
        let variables = |model| measure_of(model, role).ok().map(|own| own.axes().to_vec());
        match self {
            Counter::Points { .. } => true,
            Counter::Frequency { .. } => variables(a) == variables(b),
            _ => a.axes() == b.axes(),
        }
    }
}

impl Refutation {
    fn is_linear(&self) -> bool {
        use Refutation::*;
        matches!(
            self,
            Frequency { .. } | Subspace { .. } | Damped { .. } | Points { .. }
        )
    }
}

impl Proof {
    /// The argument, which may serve for neighbouring models too.
    pub(crate) fn argument(&self) -> &Argument {
        &self.certificate().proof
    }
}
