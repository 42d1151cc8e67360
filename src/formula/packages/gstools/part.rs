//! One model of GSTools, from its arguments to its formula.

use std::collections::BTreeMap;

use super::Given;
use super::classes::{BALL_ORDER, Class, NAMED_BALLS};
use super::space::{Space, Stated};
use crate::Error;
use crate::formula::packages::call::{Kind, Node};
use crate::formula::packages::reader::Reader;
use crate::formula::packages::{Shape, Term, text};
use crate::limits::FORMULA_BYTES;

pub(super) struct Part<'n> {
    /// `None` for a nugget alone.
    pub(super) class: Option<&'static Class>,
    pub(super) call: &'n Node,
    pub(super) stated: Stated,
    /// The space that it was built for, which a sum may have overruled since.
    built: Stated,
    /// The space of the sum that it is in, once there is one.
    pub(super) sum_space: Option<Stated>,
    pub(super) var: String,
    pub(super) nugget: String,
    /// The length scale along each axis, or along the first.
    pub(super) scales: Vec<String>,
    /// If `scales` are integral scales, the model as it was when they were set. GSTools turns them
    /// into length scales at once, and those stay when the order or the dimension changes later.
    integral_of: Option<Setting>,
    pub(super) anis: Vec<String>,
    pub(super) angles: Vec<String>,
    /// `rescale` and the class's own arguments, where they are given.
    options: BTreeMap<String, String>,
}

/// What the shape of a class depends on.
struct Setting {
    options: BTreeMap<String, String>,
    space: Stated,
}

type Values<'a> = Vec<(&'a str, &'a str)>;

impl<'n> Part<'n> {
    pub(super) fn new(
        reader: &Reader,
        class: Option<&'static Class>,
        mut given: Given<'n>,
        call: &'n Node,
    ) -> Result<Self, Error> {
        let stated = Stated::default().updated(reader, &given)?;
        let is_bare = matches!(&call.kind, Kind::Call(name, _) if !name.contains('.'));
        if let Some(node) = given.get("dim")
            && is_bare
            && stated.has_time
            && !given.contains_key("spatial_dim")
        {
            let why = "with temporal=True, dim counts time in a call but not in a printed model; \
                       write spatial_dim";
            return Err(reader.error(why, node));
        }
        let mut part = Self {
            class,
            call,
            stated,
            built: stated,
            sum_space: None,
            var: "1".into(),
            nugget: "0".into(),
            scales: vec!["1".into()],
            integral_of: None,
            anis: Vec::new(),
            angles: Vec::new(),
            options: BTreeMap::new(),
        };
        let integral = given.remove("integral_scale");
        if integral.is_some() {
            given.remove("len_scale");
        }
        for (name, node) in given {
            part.set(reader, &name, node)?;
        }
        if let Some(node) = integral {
            part.set(reader, "integral_scale", node)?;
        }
        Ok(part)
    }

    /// Takes an argument, unless it has no bearing on the formula in a given space.
    pub(super) fn set(&mut self, reader: &Reader, name: &str, node: &Node) -> Result<(), Error> {
        let positive = |values: Vec<String>| match values
            .iter()
            .any(|own| text::holds("{x} <= 0", &[("x", own)]))
        {
            true => Err(reader.error(format!("{name} must be positive"), node)),
            false => Ok(values),
        };
        match name {
            "var" => self.var = reader.number(node)?,
            "nugget" => self.nugget = reader.number(node)?,
            "len_scale" | "integral_scale" => {
                let scales = positive(reader.numbers(node)?)?;
                // One new scale keeps the ratios that the old ones had.
                self.scales = match (&scales[..], &self.scales[..]) {
                    ([new], [first, others @ ..]) => {
                        let others = others.iter();
                        let others = others.map(|own| text::times(new, &text::over(own, first)));
                        [new.clone()].into_iter().chain(others).collect()
                    }
                    _ => scales,
                };
                self.integral_of = (name == "integral_scale").then(|| Setting {
                    options: self.options.clone(),
                    space: self.sum_space.unwrap_or(self.stated),
                });
            }
            "anis" => self.anis = positive(reader.numbers(node)?)?,
            "angles" => self.angles = reader.numbers(node)?,
            "rescale" => {
                let size = text::folded(format!("abs({})", reader.number(node)?));
                self.options
                    .insert(name.into(), positive(vec![size])?.remove(0));
            }
            "len_low" => drop(self.options.insert(name.into(), reader.number(node)?)),
            "nu" | "alpha" | "hurst" => drop(self.options.insert(name.into(), reader.order(node)?)),
            _ => {}
        }
        Ok(())
    }

    /// Takes what a sum passes on. A class that the sum builds takes its defaults from that too.
    pub(super) fn overrule(
        &mut self,
        reader: &Reader,
        shared: &Given,
        is_built_by_sum: bool,
    ) -> Result<(), Error> {
        let stated = self.stated.updated(reader, shared)?;
        if is_built_by_sum {
            self.built = stated;
        } else if stated != self.stated && self.counts_axes(false) {
            let why = "this model is anisotropic, so it needs the dim of the sum";
            return Err(reader.error(why, self.call));
        }
        self.stated = stated;
        if shared.contains_key("anis") {
            self.scales.truncate(1);
        }
        (shared.iter()).try_for_each(|(name, node)| self.set(reader, name, node))
    }

    pub(super) fn scale(&mut self, weight: &str) {
        self.var = text::times(weight, &self.var);
        self.nugget = text::times(weight, &self.nugget);
    }

    /// Multiplies `var` or `len_scale`.
    pub(super) fn rescale_value(&mut self, name: &str, factor: &str) -> Result<(), Error> {
        let values = match name {
            "var" => std::slice::from_mut(&mut self.var),
            _ => &mut self.scales,
        };
        if factor.len().saturating_mul(values.len()) > FORMULA_BYTES {
            return Err(text::too_long());
        }
        for value in values {
            *value = text::folded(text::times(factor, value));
        }
        Ok(())
    }

    /// `var` times `len_scale`, where that was given.
    pub(super) fn weighted_length(&self) -> Option<String> {
        self.integral_of
            .is_none()
            .then(|| text::times(&self.var, &self.scales[0]))
    }

    /// Whether its anisotropy means something else in each dimension. One ratio is that of the
    /// last axis, which in a temporal model is always time.
    pub(super) fn counts_axes(&self, has_time: bool) -> bool {
        let differs = |values: &[String], from: &str| values.iter().any(|x| !text::equals(x, from));
        match (&self.scales[..], &self.anis[..]) {
            _ if self.class.is_none() => false,
            ([first, _, ..], _) => differs(&self.scales[1..], first),
            (_, [_]) if has_time => false,
            (_, anis) => differs(anis, "1"),
        }
    }

    pub(super) fn terms(&self, reader: &mut Reader, space: &Space) -> Result<Vec<Term>, Error> {
        for (name, value) in [("var", &self.var), ("nugget", &self.nugget)] {
            if text::holds("{x} < 0", &[("x", value)]) {
                reader.note(format!("GSTools refuses a negative {name}"));
            }
        }
        let mut all = Vec::new();
        if !text::equals(&self.nugget, "0") {
            all.push(space.nugget(self.nugget.clone()));
        }
        if let Some(class) = self.class {
            all.push(Term {
                weight: self.var.clone(),
                shape: Shape::Correlation(self.correlation(reader, class, space)?),
            });
        }
        Ok(all)
    }

    /// The values of the class's own arguments, with the defaults, where `axes` is GSTools' `dim`.
    fn own_values(
        &self,
        reader: &mut Reader,
        class: &Class,
        space: &Space,
        (options, axes): (&BTreeMap<String, String>, String),
    ) -> Vec<(&'static str, String)> {
        let mut default = |template: &str, dim: String| {
            if template.contains("{dim}") && space.dim.is_none() {
                reader.note(format!(
                    "{} depends on dim, which is taken from the dimension asked about; \
                     GSTools itself would take dim=3",
                    class.name
                ));
            }
            match template.contains("{dim}") {
                true => text::folded(text::fill(template, &[("dim", &dim)])),
                false => template.into(),
            }
        };
        let mut values = vec![("dim", axes.clone())];
        for [name, template, _] in class.options {
            let given = options.get(*name).cloned();
            let value = given.unwrap_or_else(|| default(template, space.axes_when(self.built)));
            values.push((name, value));
        }
        if class.is_overlap_of_balls() && class.options.is_empty() {
            values.push(("nu", default(BALL_ORDER, axes)));
        }
        values
    }

    /// Refuses values for which there is no correlation, and notes those that GSTools refuses.
    fn check_bounds(
        &self,
        reader: &mut Reader,
        class: &Class,
        values: &Values,
    ) -> Result<(), Error> {
        for [name, _, bounds] in class.options {
            let (meaningless, needed) = match (class.name, *name) {
                (_, "len_low") => ("{len_low} < 0", "at least 0"),
                ("JBessel" | "SuperSpherical", _) => ("{nu} <= -1", "above -1"),
                _ => (&*format!("{{{name}}} <= 0"), "positive"),
            };
            if text::holds(meaningless, values) {
                return Err(reader.error(format!("{name} must be {needed}"), self.call));
            }
            if text::fails(bounds, values) {
                let bounds = text::fill(bounds, &[]);
                reader.note(format!("GSTools refuses {} unless {bounds}", class.name));
            }
        }
        Ok(())
    }

    /// `len_scale` over `rescale`, for a model that is given its integral scale.
    fn length_from_integral(
        &self,
        reader: &mut Reader,
        class: &Class,
        space: &Space,
        then: &Setting,
    ) -> Result<String, Error> {
        let own = self.own_values(
            reader,
            class,
            space,
            (&then.options, space.axes_when(then.space)),
        );
        let values: &Values = &own.iter().map(|(name, value)| (*name, &**value)).collect();
        self.check_bounds(reader, class, values)?;
        let has_cutoff = then
            .options
            .get("len_low")
            .is_some_and(|own| !text::equals(own, "0"));
        let why = match class.name {
            "JBessel" => {
                "GSTools finds the integral scale of JBessel by a quadrature that does not converge"
            }
            "Rational" if text::holds("{alpha} <= 1/2", values) => {
                "this model has no finite integral scale"
            }
            _ if has_cutoff => "GSTools cannot set the integral scale of a model with len_low",
            _ => {
                let integral = text::folded(text::fill(class.integral, values));
                return Ok(text::over(&self.scales[0], &integral));
            }
        };
        Err(reader.error(format!("{why}; give len_scale"), self.call))
    }

    fn correlation(
        &self,
        reader: &mut Reader,
        class: &Class,
        space: &Space,
    ) -> Result<String, Error> {
        let own = self.own_values(reader, class, space, (&self.options, space.axes()));
        let values: Values = own.iter().map(|(name, value)| (*name, &**value)).collect();
        self.check_bounds(reader, class, &values)?;
        let r = space.distance(reader, self)?;
        let rescale = self.options.get("rescale").map_or(class.rescale, |own| own);
        let scaled = |length: &str| text::over(&text::times(rescale, &r), length);
        let (h, length) = match &self.integral_of {
            Some(then) => {
                let length = self.length_from_integral(reader, class, space, then)?;
                (text::over(&r, &length), text::times(rescale, &length))
            }
            None => (scaled(&self.scales[0]), self.scales[0].clone()),
        };
        let at =
            |template: &str, h: &str| text::fill(template, &[&values[..], &[("h", h)]].concat());
        let plain = at(class.correlation, &h);
        if class.name == "Matern" {
            if text::holds("{nu} > 20", &values) {
                reader.note("GSTools takes a Gaussian for Matern with nu above 20");
            }
            return Ok(text::choice(
                &at("{nu} > 20", ""),
                at("exp(-({h}/2)^2)", &h),
                plain,
            ));
        }
        if class.is_overlap_of_balls() {
            let nu = at("{nu}", "");
            let named = NAMED_BALLS.iter().find(|own| text::equals(own.0, &nu));
            return Ok(named.map_or(plain, |own| at(own.1, &h)));
        }
        let Some(low) = self
            .options
            .get("len_low")
            .filter(|own| !text::equals(own, "0"))
        else {
            return Ok(plain);
        };
        // The scales below len_low are taken out of the mixture.
        let up = text::folded(text::sum([low.clone(), length]));
        let [upper, lower] = [&up, low].map(|length| at(class.correlation, &scaled(length)));
        let power = text::folded(at("2*{hurst}", ""));
        let parts = [
            ("u", &*up),
            ("l", low),
            ("U", &upper),
            ("L", &lower),
            ("p", &power),
        ];
        Ok(text::fill(
            "({u}^{p}*{U} - {l}^{p}*{L})/({u}^{p} - {l}^{p})",
            &parts,
        ))
    }
}
