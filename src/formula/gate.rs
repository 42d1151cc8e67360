//! The gate: the proof that a function is defined almost everywhere.
//!
//! Algebra cancels z/z and 0·z, and its tests hold only where their subject is defined. That is
//! harmless if z is undefined on a null set, where values are limits. If z is undefined on a whole
//! range of lags, anything can be derived. So a formula passes here as it was written, and so does
//! each function that a certificate brings in or that a substitution makes.

use rustc_hash::FxHashSet;

use super::analytic::Cell;
use super::singular::Need;
use super::{Axis, Condition, Expr, Func, Interval, Node, Piece, Symbol, Test};

/// At most this many variables are split by their sign, and switches by their branch.
const MOST_SPLITS: u32 = 6;

/// A function that is proved to be defined almost everywhere.
#[derive(Clone, Debug)]
pub(crate) struct Defined(Expr);

impl Defined {
    /// The proof for the lags in `dim` dimensions (`None`: in all).
    pub(crate) fn new(function: &Expr, dim: Option<u32>) -> Option<Self> {
        let gate = Gate::new(dim);
        let passes = gate.passes(function, &Expr::clone, &mut FxHashSet::default());
        passes.then(|| Self(function.clone()))
    }
}

impl std::ops::Deref for Defined {
    type Target = Expr;

    fn deref(&self) -> &Expr {
        &self.0
    }
}

impl Expr {
    /// The image under a substitution, if it leaves each operation defined almost everywhere.
    /// Otherwise 0·∞ or ∞ − ∞ might be simplified to something that is not the limit.
    pub(crate) fn through(&self, put: &impl Fn(&Expr) -> Expr) -> Option<Expr> {
        let image = Some(put(self)).filter(|image| !image.is_undefined())?;
        Gate::new(None)
            .passes(self, put, &mut FxHashSet::default())
            .then_some(image)
    }

    /// Whether this function, which is defined almost everywhere, is proved to be 0 almost nowhere.
    pub(crate) fn avoids_zero(&self) -> bool {
        Gate::new(None).meets(&Need::NonZero(self.clone()))
    }
}

/// The lags at which an operation is evaluated.
#[derive(Clone)]
pub(super) struct Gate {
    dim: Option<u32>,
    /// The conditions round the operation, and whether each holds.
    within: Vec<(Condition, bool)>,
}

impl Gate {
    pub(super) fn new(dim: Option<u32>) -> Self {
        let within = Vec::new();
        Self { dim, within }
    }

    pub(super) fn given(&self, condition: &Condition, holds: bool) -> Self {
        let mut gate = self.clone();
        gate.within.push((condition.clone(), holds));
        gate
    }

    /// Whether each operation in the function meets its needs, with `put` applied to its operands.
    fn passes(&self, f: &Expr, put: &impl Fn(&Expr) -> Expr, seen: &mut FxHashSet<Expr>) -> bool {
        if (f.is_constant() && !f.is_undefined()) || !seen.insert(f.clone()) {
            return true;
        }
        let operands = match f.node() {
            Node::If(test, tested, then, otherwise) => {
                let condition = Condition::of_test(*test, put(tested));
                let branch_passes = |(branch, holds): (&Expr, bool)| {
                    condition.truth() == Some(!holds)
                        || (self.given(&condition, holds)).passes(branch, put, &mut seen.clone())
                };
                [(then, true), (otherwise, false)]
                    .into_iter()
                    .all(branch_passes)
                    && self.passes(tested, put, seen)
            }
            _ => f
                .children()
                .into_iter()
                .all(|part| self.passes(part, put, seen)),
        };
        operands && Need::of_node(f, put).iter().all(|need| self.meets(need))
    }

    /// Whether the need is proved to be met at almost all of these lags.
    pub(super) fn meets(&self, need: &Need) -> bool {
        self.meets_everywhere(need, 0)
            || (!self.within.is_empty() && self.meets_everywhere(&self.confined(need), 0))
    }

    /// Whether the need fails on a whole cell, as far as enclosures at some points can tell. This
    /// is no proof: it turns a doubt into a refusal.
    pub(super) fn seems_to_fail(&self, need: &Need) -> bool {
        let need = self.confined(need);
        let f = need.subject();
        let tied = match has_tied_variables(f) {
            true => self.dim.and_then(|dim| f.in_coordinates(dim)),
            false => Some(f.clone()),
        };
        let fails = |piece: &Piece| {
            let (variable, on) = (&Symbol::r(), &piece.interval());
            let at = |index| Cell { variable, on }.value(&piece.value, index, 4096);
            match need {
                Need::NonZero(_) => (0..3)
                    .map(at)
                    .all(|z| z.contains_zero() && z.radius_log2() < -2048.0),
                Need::Real(_) => (0..3)
                    .map(at)
                    .any(|z| z.is_finite() && !z.im().contains_zero()),
            }
        };
        tied.as_ref()
            .and_then(pieces)
            .is_some_and(|all| all.iter().any(fails))
    }

    /// The need of a function that is 1, which meets every need, outside these lags.
    fn confined(&self, need: &Need) -> Need {
        let confine = |inner: Expr, (condition, holds): &(Condition, bool)| match holds {
            true => condition.select(inner, Expr::int(1)),
            false => condition.select(Expr::int(1), inner),
        };
        need.about(self.within.iter().rfold(need.subject().clone(), confine))
    }

    fn meets_everywhere(&self, need: &Need, depth: u32) -> bool {
        let f = need.subject();
        let meets =
            |f: Expr| depth < MOST_SPLITS && self.meets_everywhere(&need.about(f), depth + 1);
        if f.is_constant() || shows_in_shape(need) {
            return !f.is_constant() || need.is_met();
        }
        // A branch may be taken on a null set alone, where cells do not look.
        if let Some(choice) = find(f, &|part| may_be_thin(part, f)) {
            return branches(&choice)
                .into_iter()
                .all(|own| meets(f.replace(&choice, &own)));
        }
        if !has_tied_variables(f) {
            return meets_on_cells(need);
        }
        // With a coordinate to spare, r is a variable of its own.
        let named = f
            .axes()
            .into_iter()
            .filter(|axis| matches!(axis, Axis::Coordinate(_)));
        let named = named.count() as u32;
        let is_free = self.dim.is_none_or(|dim| dim > named);
        let is_tied = self.dim.unwrap_or(f.highest_coordinate()) <= named;
        (!is_free || meets_on_cells(need))
            && (!is_tied || f.in_coordinates(named).is_some_and(meets))
    }
}

fn shows_in_shape(need: &Need) -> bool {
    let Need::NonZero(f) = need else {
        return need.subject().is_real();
    };
    // Positive by shape allows r = 0, which is a null set.
    let avoids_zero = |part: &Expr| shows_in_shape(&Need::NonZero(part.clone()));
    match f.node() {
        _ if f.is_constant() => f.is_nonzero(),
        Node::Sym(_) => true,
        Node::Mul(factors) => factors.iter().all(avoids_zero),
        Node::Pow(base, _) => avoids_zero(base),
        Node::Call(Func::Abs, args) => avoids_zero(&args[0]),
        Node::Call(Func::Gamma, _) => true,
        Node::Add(terms) if terms.iter().all(Expr::is_nonnegative) => terms.iter().any(avoids_zero),
        _ => f.has_positive_real_part() || (-f).has_positive_real_part(),
    }
}

fn has_tied_variables(f: &Expr) -> bool {
    f.has(&Symbol::r()) && f.highest_coordinate() > 0
}

/// The first part that passes the test, outermost first.
fn find(f: &Expr, test: &impl Fn(&Expr) -> bool) -> Option<Expr> {
    match test(f) {
        true => Some(f.clone()),
        false => f.children().into_iter().find_map(|part| find(part, test)),
    }
}

/// The variable and the place, where an `if` asks on which side of a constant one variable lies.
fn threshold(choice: &Expr) -> Option<(Symbol, Expr)> {
    let Node::If(Test::Less | Test::LessEq, tested, ..) = choice.node() else {
        return None;
    };
    let [x] = <[Symbol; 1]>::try_from(Vec::from_iter(tested.symbols())).ok()?;
    let [offset, slope] = <[Expr; 2]>::try_from(tested.coefficients(&x)?).ok()?;
    let place = -offset / slope;
    (!x.is_positive() || place.is_nonzero()).then_some((x, place))
}

/// Whether this is an `if`, other than a threshold that no other in `whole` shares. With those
/// alone, each lag takes the same branches as a cell beside it.
fn may_be_thin(part: &Expr, whole: &Expr) -> bool {
    let Node::If(test, tested, ..) = part.node() else {
        return false;
    };
    threshold(part).is_none_or(|(x, place)| {
        whole.any(&|other| match (other.node(), threshold(other)) {
            (Node::If(kind, own, ..), Some((y, at))) if (kind, own) != (test, tested) => {
                x == y && !(at - &place).is_nonzero()
            }
            _ => false,
        })
    })
}

/// Functions, one of which a switch equals at each lag.
fn branches(switch: &Expr) -> Vec<Expr> {
    match switch.node() {
        Node::If(_, _, then, otherwise) => vec![then.clone(), otherwise.clone()],
        Node::Call(Func::Abs, args) if args[0].is_real() => vec![args[0].clone(), -&args[0]],
        Node::Call(Func::Pos, args) => vec![args[0].clone(), Expr::int(0)],
        Node::Call(Func::Min | Func::Max, args) => args.clone(),
        _ => vec![Expr::undefined()],
    }
}

/// The function on cells that leave out a null set: orthants, cut at the breakpoints in r.
fn pieces(f: &Expr) -> Option<Vec<Piece>> {
    let (symbols, mut orthants) = (f.symbols(), vec![f.clone()]);
    let signed = symbols.iter().filter(|own| !own.is_positive());
    (signed.clone().count() <= MOST_SPLITS as usize).then_some(())?;
    let lone = symbols.first().filter(|_| symbols.len() == 1);
    for (k, x) in signed.enumerate() {
        let size = lone.map_or_else(
            || Symbol::generated(&format!("size{k}")).into_positive(),
            |_| Symbol::r(),
        );
        let sides = |own: &Expr| [size.expr(), -size.expr()].map(|side| own.on_side(x, &side));
        orthants = orthants.iter().flat_map(sides).collect();
    }
    let in_r = |own: &Expr| lone.map_or_else(|| own.clone(), |x| own.subs(x, &Symbol::r().expr()));
    Some(
        orthants
            .iter()
            .flat_map(|own| Piece::split(&in_r(own)))
            .collect(),
    )
}

fn meets_on_cells(need: &Need) -> bool {
    let on_piece = |piece: &Piece| meets_on(&need.about(piece.value.clone()), &piece.interval(), 0);
    let is_smooth = !need.subject().any(&Expr::is_switch);
    (is_smooth && meets_on(need, &Interval::half_line(), 0))
        || pieces(need.subject()).is_some_and(|all| all.iter().all(on_piece))
}

/// By the identity theorem, for each branch of the switches that are left.
fn meets_on(need: &Need, on: &Interval, depth: u32) -> bool {
    let (f, variable) = (need.subject(), &Symbol::r());
    let cell = Cell { variable, on };
    if f.is_partial() || shows_in_shape(need) {
        return !f.is_partial();
    }
    if let Some(switch) = find(f, &|part| part.is_switch() && !part.is_constant()) {
        let meets = |own: Expr| meets_on(&need.about(f.replace(&switch, &own)), on, depth + 1);
        return depth < MOST_SPLITS && branches(&switch).into_iter().all(meets);
    }
    cell.is_single_valued(f)
        && match need {
            Need::NonZero(_) => cell.is_nonzero_somewhere(f),
            Need::Real(_) => cell.is_real(f),
        }
}
