//! From a model to a function of distance that would be a covariance if the model were valid.
//!
//! If Z has the covariance C, then Y(y) = Σ aⱼ Z(Ly + pⱼ) has φ(y) = Σ aⱼ aₖ C(Ly + pⱼ − pₖ), for any
//! linear map L, points p and weights a. Substitution gives φ for almost every y, which is all that
//! a density depends on, so only a negative density is accepted as its refutation.

use std::collections::BTreeMap;

use rug::Rational;
use serde::{Deserialize, Serialize};

use crate::Witness;
use crate::budget::Budget;
use crate::formula::local::Place;
use crate::formula::{Axis, Expr, Field, Node, Profile, Role, Symbol};
use crate::proof::Theorem;
use crate::proof::checker::{Checked, Checker, brief, ensure, need};
use crate::proof::refutation::{Decimals, Design, Refutation};

const MOST_POINTS: usize = 16;
const MOST_DIRECTIONS: usize = 16;

/// The choice of L, p and a.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Section {
    /// The columns of L. With none, y is the coordinates that the formula does not name.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) directions: Vec<Vec<Expr>>,
    pub(crate) points: Vec<String>,
    pub(crate) weights: String,
    /// For a variogram. With none, the weights sum to 0 and C is −γ.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) through: Option<Through>,
}

/// How a variogram γ gives a covariance C.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Through {
    /// C is this constant less γ, and φ tends to 0. Any weights are then made to sum to 0 by taking
    /// away the mean of many far translates, which changes their variance as little as one likes.
    Sill(Expr),
    /// C is exp(−sγ) for this s > 0.
    Exponential(Expr),
}

fn is_real_number(x: &Expr) -> bool {
    x.sign().is_some()
}

impl Section {
    /// φ, and the dimension of y.
    pub(crate) fn function(
        &self,
        model: &Field,
        role: Role,
        budget: &Budget,
    ) -> Checked<(Profile, u32)> {
        ensure(
            self.points.len() <= MOST_POINTS,
            "a section has at most 16 points",
        )?;
        let design = Design::read(&self.points, &self.weights, model.width())?;
        let covariance = self.covariance(model, role, &design)?;
        let dim = self.dimension(model, &design)?;
        let mut terms = Vec::new();
        for (shift, weight) in shifts(&design, model.width() as usize) {
            let work = u64::from(covariance.size()) * u64::from(100 + model.dim);
            need(
                budget.spend(work),
                "checking takes more work than is allowed",
            )?;
            let put = |part: &Expr| self.shifted(part, model, &shift);
            let image = need(
                covariance.through(&put),
                "a part of the model is not shown to be finite on the section",
            )?;
            terms.push(image * Expr::from(weight));
        }
        let function = Expr::sum(terms);
        ensure(
            function
                .symbols()
                .iter()
                .all(|symbol| *symbol == Symbol::r()),
            "the section is not shown to depend on the distance alone",
        )?;
        let profile = need(
            Profile::new(&function).ok(),
            "the section is not defined and real",
        )?;
        if let Some(Through::Sill(_)) = self.through {
            let limit = profile
                .pieces
                .last()
                .and_then(|last| last.limit(&Place::Infinity));
            ensure(
                limit.is_some_and(|limit| limit.vanishes()),
                "the variogram does not tend to this sill",
            )?;
        }
        Ok((profile, dim))
    }

    fn covariance(&self, model: &Field, role: Role, design: &Design) -> Checked<Expr> {
        match (role, &self.through) {
            (Role::Covariance, None) => Ok(model.expr.clone()),
            (Role::Covariance, Some(_)) => need(None, "the model is a covariance already"),
            (Role::Variogram, None) => ensure(
                design.sums_to_zero(),
                "the weights for a variogram sum to 0",
            )
            .map(|()| -&model.expr),
            (Role::Variogram, Some(Through::Sill(sill))) => {
                ensure(is_real_number(sill), "a sill is a real number").map(|()| sill - &model.expr)
            }
            (Role::Variogram, Some(Through::Exponential(rate))) => {
                ensure(
                    rate.sign().is_some_and(|sign| sign.is_gt()),
                    "the rate is a positive number",
                )?;
                Ok((-rate * &model.expr).exp())
            }
        }
    }

    fn dimension(&self, model: &Field, design: &Design) -> Checked<u32> {
        if self.directions.is_empty() {
            let free = model.unnamed_places();
            let is_across = |point: &Vec<Rational>| {
                free.iter()
                    .all(|&place| point.get(place).is_none_or(Rational::is_zero))
            };
            ensure(!free.is_empty(), "the formula names every coordinate")?;
            ensure(
                design.points.iter().all(is_across),
                "the points of a section are 0 in its own coordinates",
            )?;
            return Ok(free.len() as u32);
        }
        let is_direction = |column: &Vec<Expr>| {
            column.len() == model.width() as usize
                && column.iter().all(is_real_number)
                && column
                    .iter()
                    .any(|x| x.sign().is_some_and(|sign| sign.is_ne()))
        };
        ensure(
            self.directions.len() <= MOST_DIRECTIONS && self.directions.iter().all(is_direction),
            "a section has at most 16 directions, each a real lag other than 0",
        )?;
        Ok(self.directions.len() as u32)
    }

    /// C(Ly + shift), with r for the length of y.
    ///
    /// The first coordinate of y is written as √(r² − the squares of the others), which must then
    /// cancel. That covers half of the space, and a real covariance is even.
    fn shifted(&self, covariance: &Expr, model: &Field, shift: &[Rational]) -> Expr {
        let r = Symbol::r().expr();
        let others: Vec<_> = (1..self.directions.len())
            .map(|k| Symbol::generated(&format!("y{k}")))
            .collect();
        let first = (r.pow(2) - Expr::sum(others.iter().map(|y| y.expr().pow(2)))).sqrt();
        let y: Vec<_> = [first]
            .into_iter()
            .chain(others.iter().map(Symbol::expr))
            .collect();
        let coordinate = |place: usize| {
            let moves = self
                .directions
                .iter()
                .zip(&y)
                .map(|(column, y)| &column[place] * y);
            Expr::sum(moves) + Expr::from(&shift[place])
        };
        let unnamed = r.pow(2) * i64::from(self.directions.is_empty());
        let squares = (0..model.dim as usize).map(|place| coordinate(place).pow(2));
        let distance = (Expr::sum(squares) + unnamed).sqrt();
        let value = covariance.at_axes(&|axis: Axis| {
            model
                .place(axis)
                .map_or_else(|| distance.clone(), coordinate)
        });
        value.rewrite(&|part| {
            let is_open = matches!(part.node(), Node::Add(_)) && others.iter().any(|y| part.has(y));
            is_open.then(|| part.expand())
        })
    }

    fn derivation(&self, model: &Field, role: Role) -> String {
        let source = match (role, &self.through) {
            (Role::Covariance, _) => "C".into(),
            (_, None) => "-γ".into(),
            (_, Some(Through::Sill(sill))) => format!("{sill} - γ"),
            (_, Some(Through::Exponential(rate))) => format!("exp(-{rate}*γ)"),
        };
        let lag = |column: &Vec<Expr>| {
            let entries: Vec<_> = column.iter().map(Expr::to_string).collect();
            format!("({})", entries.join(", "))
        };
        let columns: Vec<_> = self.directions.iter().map(lag).collect();
        let lags = match columns.len() {
            0 if model.unnamed_places().len() == model.dim as usize => {
                "the lags h of length r in space".into()
            }
            0 => "the lags h of length r in the coordinates that the formula does not name".into(),
            1 => format!("the lags h = r*{}", columns[0]),
            _ => format!(
                "the combinations h of {} whose coefficients have length r",
                columns.join(", ")
            ),
        };
        let Some(design) = Design::read(&self.points, &self.weights, model.width())
            .ok()
            .filter(|_| self.weights != "1")
        else {
            return format!("φ is {source} at {lags}.");
        };
        let point = |point: &Vec<Rational>| {
            let at = |place| point.get(place).cloned().unwrap_or_default();
            let whole: Vec<_> = (0..model.width() as usize).map(at).collect();
            match whole
                .split_last()
                .filter(|(_, space)| model.has_time() && space.iter().all(Rational::is_zero))
            {
                Some((time, _)) => format!("t = {}", Expr::from(time)),
                None => format!("({})", Decimals::write(&whole)),
            }
        };
        let points: Vec<_> = design.points.iter().map(point).collect();
        format!(
            "φ is the sum of a_j a_k times {source} at h + p_j - p_k, for {lags}, the weights a = ({}) and the points p at {}.",
            self.weights,
            points.join("; ")
        )
    }
}

/// Each difference of two points, with the sum of the products of their weights.
fn shifts(design: &Design, width: usize) -> BTreeMap<Vec<Rational>, Rational> {
    let mut shifts: BTreeMap<Vec<Rational>, Rational> = BTreeMap::new();
    let weighted = || design.points.iter().zip(&design.weights);
    for ((p, a), (q, b)) in weighted().flat_map(|one| weighted().map(move |other| (one, other))) {
        let gap = |k| {
            Rational::from(p.get(k).unwrap_or(Rational::ZERO) - q.get(k).unwrap_or(Rational::ZERO))
        };
        *shifts.entry((0..width).map(gap).collect()).or_default() += Rational::from(a * b);
    }
    shifts
}

impl Checker<'_> {
    pub(super) fn section(
        &mut self,
        model: &Field,
        role: Role,
        section: &Section,
        refutation: &Refutation,
    ) -> Checked<(String, Witness)> {
        ensure(
            !matches!(refutation, Refutation::Points { .. }),
            "a section is refuted by a density",
        )?;
        let (profile, dim) = section.function(model, role, self.budget)?;
        if let Some(Through::Exponential(_)) = section.through {
            self.cite(Theorem::Schoenberg);
        }
        let derivation = section.derivation(model, role);
        let function = brief(&profile.expr);
        self.say(format!(
            "If the model were valid, φ(r) = {function} would be a covariance in R^{dim}."
        ));
        self.say(&derivation);
        let (reason, witness) =
            self.premise(|checker| checker.invalid(&profile, dim, refutation))?;
        let witness = Witness::Section {
            function: profile.expr.to_string(),
            dim,
            derivation,
            witness: witness.into(),
        };
        Ok((
            format!("The model would make {function} a covariance in R^{dim}. {reason}"),
            witness,
        ))
    }
}
