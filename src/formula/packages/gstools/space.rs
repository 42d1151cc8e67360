//! The space in which a model of GSTools lives, and the distance that it measures there.

use std::iter::repeat;

use super::Given;
use super::part::Part;
use crate::formula::Expr;
use crate::formula::packages::call::{Kind, Node};
use crate::formula::packages::distance::{self, Axes};
use crate::formula::packages::reader::Reader;
use crate::formula::packages::{Shape, Term, text};
use crate::{Error, limits};

/// GSTools' `dim` where none is given.
const DEFAULT_DIM: u32 = 3;

/// What one call says of its space.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Stated {
    /// GSTools' `dim`, which counts time.
    axes: Option<u32>,
    pub(super) has_time: bool,
}

/// The space of a whole model.
pub(super) struct Space {
    /// The dimension of space. With `None` it is the one that is asked about.
    pub(super) dim: Option<u32>,
    has_time: bool,
}

fn flag(reader: &Reader, node: Option<&&Node>) -> Result<bool, Error> {
    let Some(node) = node else { return Ok(false) };
    match &node.kind {
        Kind::Name(word) | Kind::Number(word) if word == "True" || word == "1" => Ok(true),
        Kind::Name(word) | Kind::Number(word) if word == "False" || word == "0" => Ok(false),
        _ => Err(reader.error("expected True or False", node)),
    }
}

impl Stated {
    /// This, with what `given` says instead.
    pub(super) fn updated(self, reader: &Reader, given: &Given) -> Result<Self, Error> {
        let has_time = flag(reader, given.get("temporal"))? || self.has_time;
        if flag(reader, given.get("latlon"))? {
            let why = "verdicts are for Euclidean space. GSTools takes this model of the chord in \
                       R^3, so it is valid on the sphere if it is valid there: leave out latlon \
                       and give --dim 3";
            return Err(reader.error(why, given["latlon"]));
        }
        let (node, time) = match (given.get("spatial_dim"), given.get("dim")) {
            (Some(node), _) => (node, u32::from(has_time)),
            (None, Some(node)) => (node, 0),
            (None, None) => return Ok(Self { has_time, ..self }),
        };
        let count = reader.order(node)?;
        let whole = Expr::constant(&count).ok().and_then(|own| own.as_int());
        let axes = match whole.and_then(|own| u32::try_from(own).ok()) {
            Some(count @ 1..=limits::DIMENSION) => Some(count + time),
            None if count == "d" && time == u32::from(has_time) => None,
            _ => {
                let why = "dim, the first argument, is a whole number from 1 to 1,000";
                return Err(reader.error(why, node));
            }
        };
        match axes == Some(1) && has_time {
            true => Err(reader.error("dim counts time, so this leaves no space", node)),
            false => Ok(Self { axes, has_time }),
        }
    }
}

impl Space {
    /// A sum takes the space of its first model.
    pub(super) fn of(reader: &mut Reader, parts: &[Part]) -> Result<Self, Error> {
        let first = parts.iter().find(|part| part.class.is_some());
        let first = first.or(parts.first()).map(|part| part.stated);
        let Stated { mut axes, has_time } = first.unwrap_or_default();
        for part in parts.iter().filter(|part| part.class.is_some()) {
            if part.stated.has_time != has_time {
                let why = "the models of a sum are all temporal, or none is";
                return Err(reader.error(why, part.call));
            }
        }
        let stated = || parts.iter().filter_map(|part| part.stated.axes);
        if axes.is_none() && stated().next().is_some() {
            axes = Some(DEFAULT_DIM);
        }
        if let Some(axes) = axes.filter(|axes| stated().any(|own| own != *axes)) {
            reader.note(format!(
                "GSTools gives a sum the dim of its first model, here {axes}"
            ));
        }
        if axes.is_none() && parts.iter().any(|part| part.counts_axes(has_time)) {
            reader.note("anisotropy depends on dim, which is not given; GSTools then takes dim=3");
            axes = Some(DEFAULT_DIM);
        }
        if has_time {
            reader.note(
                "the last axis of a temporal model is the time lag t; --dim counts space only",
            );
        }
        let dim = axes.map(|axes| axes - u32::from(has_time));
        Ok(Self { dim, has_time })
    }

    /// GSTools' `dim` for the whole model.
    pub(super) fn axes(&self) -> String {
        match (self.dim, self.has_time) {
            (Some(dim), _) => (dim + u32::from(self.has_time)).to_string(),
            (None, false) => "d".into(),
            (None, true) => "d + 1".into(),
        }
    }

    /// GSTools' `dim` for a model when it was built, from which its defaults follow.
    pub(super) fn axes_when(&self, built: Stated) -> String {
        match self.dim {
            Some(_) => built.axes.unwrap_or(DEFAULT_DIM).to_string(),
            None => self.axes(),
        }
    }

    pub(super) fn nugget(&self, weight: String) -> Term {
        let shape = match self.has_time {
            true => "nugget(r)*nugget(t)",
            false => "nugget(r)",
        };
        Term {
            weight,
            shape: Shape::Correlation(shape.into()),
        }
    }

    /// The share of the first length scale that each further axis has. A list of scales is
    /// continued with its last, and a list of ratios is filled with ones from the front.
    fn ratios(&self, scales: &[String], anis: &[String]) -> Vec<String> {
        let count = self.dim.unwrap_or(1) as usize + usize::from(self.has_time) - 1;
        if let [first, .., last] = scales {
            let each = (1..=count).map(|axis| scales.get(axis).unwrap_or(last));
            return each.map(|scale| text::over(scale, first)).collect();
        }
        let mut ratios = vec!["1".to_string(); count.saturating_sub(anis.len())];
        ratios.extend(anis.iter().take(count).cloned());
        ratios
    }

    /// Whether no two models are known to differ in their ratios or angles.
    pub(super) fn is_shared_by(&self, parts: &[Part]) -> bool {
        let dim = self.dim.unwrap_or(DEFAULT_DIM) as usize;
        let models = parts.iter().filter(|part| part.class.is_some());
        let most = models.clone().map(|part| part.angles.len()).max();
        let count = most.unwrap_or(0).min(dim * (dim - 1) / 2);
        let mut geometries = models.map(|part| {
            let angles = part.angles.iter().cloned().chain(repeat("0".into()));
            let mut values = self.ratios(&part.scales, &part.anis);
            values.extend(angles.take(count));
            values
        });
        let first = geometries.next().unwrap_or_default();
        let differ =
            |(a, b): (&String, &String)| a != b && text::fails("{a} = {b}", &[("a", a), ("b", b)]);
        !geometries.any(|own| own.iter().zip(&first).any(differ))
    }

    pub(super) fn distance(&self, reader: &mut Reader, part: &Part) -> Result<String, Error> {
        let mut ratios = self.ratios(&part.scales, &part.anis);
        if ratios
            .iter()
            .any(|own| text::holds("{x} <= 0", &[("x", own)]))
        {
            return Err(reader.error("the ratios of length scales must be positive", part.call));
        }
        let is_moved = self.axes_when(part.stated) != self.axes();
        if is_moved && part.counts_axes(self.has_time) {
            let why = "this model is anisotropic, so it needs the dim of the sum's first model";
            return Err(reader.error(why, part.call));
        }
        let time = self.has_time.then(|| ratios.pop()).flatten();
        let dim = ratios.len() + 1;
        let planes = (1..dim).flat_map(|to| (0..to).map(move |from| (from, to)));
        let turns: Vec<_> = planes.zip(&part.angles).enumerate().collect();
        let mut axes = Axes::new(dim);
        // GSTools turns the model in this order, in alternate senses; the lag is turned back.
        for (index, ((from, to), angle)) in turns.into_iter().rev() {
            axes.turn(from, to, &text::times(["1", "-1"][index % 2], angle))?;
        }
        let mut square = axes.square(&ratios)?;
        if square.is_some() {
            reader.note("the anisotropy is written out in the coordinates x1, x2, ... of the lag");
        }
        if let Some(ratio) = time {
            let time = text::fill("{t}^2", &[("t", &text::over("t", &ratio))]);
            square = Some(text::sum([square.unwrap_or("r^2".into()), time]));
        }
        Ok(distance::root(square))
    }
}
