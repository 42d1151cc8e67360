//! Gauss–Legendre rules on [−1, 1].

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use flint3_sys as flint;

use super::Ball;

/// Enclosures of the nodes, from right to left, and of their weights.
pub(crate) struct GaussLegendre {
    pub(crate) nodes: Vec<Ball>,
    pub(crate) weights: Vec<Ball>,
}

impl GaussLegendre {
    /// The rule with `points` nodes at `prec` bits, rounded up to whole words. It depends on its
    /// arguments alone, never on what was asked before.
    pub(crate) fn cached(points: usize, prec: u32) -> Arc<Self> {
        type Rules = BTreeMap<(usize, u32), Arc<GaussLegendre>>;
        const CACHE_BYTES: usize = 64 << 20;
        static RULES: Mutex<Rules> = Mutex::new(BTreeMap::new());
        let rules = || RULES.lock().unwrap_or_else(PoisonError::into_inner);

        let key = (points, prec.next_multiple_of(64));
        if let Some(rule) = rules().get(&key) {
            return Arc::clone(rule);
        }
        let rule = Arc::new(Self::new(key.0, key.1));
        let mut rules = rules();
        let bytes = |&(points, prec): &(usize, u32)| 2 * points * (64 + prec as usize / 8);
        if rules.keys().map(bytes).sum::<usize>() > CACHE_BYTES {
            rules.clear();
        }
        rules.insert(key, Arc::clone(&rule));
        rule
    }

    fn new(points: usize, prec: u32) -> Self {
        let (mut nodes, mut weights) = (Vec::new(), Vec::new());
        for index in 0..points.div_ceil(2) {
            let mut weight = Ball::zero(prec);
            nodes.push(Ball::build(prec, |node, p| unsafe {
                let (n, k) = (points as u64, index as u64);
                flint::arb_hypgeom_legendre_p_ui_root(node, &mut weight.raw, n, k, p);
            }));
            weights.push(weight);
        }
        for index in (0..points / 2).rev() {
            nodes.push(-&nodes[index]);
            weights.push(weights[index].clone());
        }
        Self { nodes, weights }
    }
}
