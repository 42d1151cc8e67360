//! Probes in ball arithmetic, which see what floating point cannot: differences at tiny and huge
//! spacings, and slight asymmetry.

use rug::{Integer, Rational};

use super::Refuter;
use super::frames::{Block, DECADE, pairs, spacing};
use crate::formula::Role;
use crate::proof::field::{Counter, Sampled};
use crate::proof::{Decimals, Design};

/// Spacings, in decades from the model's scale.
const QUICK_DECADES: [i32; 4] = [0, -4, -12, 6];
const DECADES: [i32; 17] = [
    0, -1, 1, -2, 2, -3, 3, -5, 5, -8, 8, -13, 13, -24, 24, -60, 60,
];
const MIXED_DECADES: [i32; 6] = [-3, 0, 3, -8, 10, -24];

/// A difference of an order along a block, at a spacing so many decades from its scale.
type Difference<'a> = (&'a Block, u32, i32);

impl Refuter<'_> {
    pub(super) fn origin(&self) -> Vec<Rational> {
        vec![Rational::new(); self.model.width() as usize]
    }

    pub(super) fn by_one_point(&self) -> Option<Counter> {
        (self.role == Role::Covariance).then_some(())?;
        self.accepted(Counter::from(&Design::new(
            vec![self.origin()],
            vec![1.into()],
        )))
    }

    pub(super) fn by_differences(&self, thoroughly: bool, work: u64) -> Option<Counter> {
        let frames = &self.frames().all[..if thoroughly {
            self.frames().all.len()
        } else {
            1
        }];
        let (decades, highest) = if thoroughly {
            (&DECADES[..], 4)
        } else {
            (&QUICK_DECADES[..], 2)
        };
        let mut probes: Vec<Vec<Difference>> = Vec::new();
        for &decade in decades {
            for order in 1..=highest {
                probes.extend(
                    frames
                        .iter()
                        .flatten()
                        .map(|block| vec![(block, order, decade)]),
                );
            }
            let whole = frames.iter().filter(|frame| (2..=4).contains(&frame.len()));
            probes
                .extend(whole.map(|frame| frame.iter().map(|block| (block, 1, decade)).collect()));
        }
        for frame in frames.iter().take(2).filter(|_| thoroughly) {
            for [a, b] in pairs(frame.len()).take(3) {
                let decades = MIXED_DECADES
                    .iter()
                    .flat_map(|&j| MIXED_DECADES.map(|k| (j, k)));
                for (j, k) in decades {
                    probes.extend(
                        [(1, 1), (2, 1), (1, 2), (2, 2)]
                            .map(|(m, n)| vec![(&frame[a], m, j), (&frame[b], n, k)]),
                    );
                }
            }
        }
        self.budget.share(work, |budget| {
            let kernel = Sampled::new(self.model, self.role, budget);
            probes.iter().find_map(|probe| {
                budget.spend(1)?;
                let design = self.differenced(probe);
                design.negative_variance(&kernel, budget).ok()?;
                self.accepted(Counter::from(&design))
            })
        })
    }

    fn differenced(&self, differences: &[Difference]) -> Design {
        let mut weighted = vec![(self.origin(), Rational::from(1))];
        for &(block, order, decades) in differences {
            let step = spacing((block.scale.div_euclid(DECADE) + decades) * DECADE);
            let moved = |(point, weight): &(Vec<Rational>, Rational), k: u32| {
                let mut point = point.clone();
                block.shift(self.scout(), &mut point, &[step.clone() * k]);
                (
                    point,
                    weight.clone() * Integer::from(Integer::binomial_u(order, k)) * (-1i32).pow(k),
                )
            };
            weighted = (0..=order)
                .flat_map(|k| weighted.iter().map(move |own| moved(own, k)))
                .collect();
        }
        let (points, weights) = weighted.into_iter().unzip();
        Design::new(points, weights)
    }

    pub(super) fn by_asymmetry(&self, work: u64) -> Option<Counter> {
        let expr = &self.model.expr;
        let opposite = expr.at_axes(&|axis| {
            axis.expr()
                * if self.model.place(axis).is_some() {
                    -1
                } else {
                    1
                }
        });
        (opposite != *expr || self.scout().is_complex).then_some(())?;
        let axes = &self.frames().all[0];
        // Each axis alone, then all at once, at lags that are round and at lags that are not.
        let choices = || (0..axes.len()).map(|k| &axes[k..=k]).chain([&axes[..]]);
        let rungs = [
            None,
            Some(0),
            Some(-9),
            Some(9),
            Some(20),
            Some(-30),
            Some(40),
        ];
        self.budget.share(work, |budget| {
            let kernel = Sampled::new(self.model, self.role, budget);
            rungs
                .into_iter()
                .flat_map(|rung| choices().map(move |blocks| (rung, blocks)))
                .find_map(|(rung, blocks)| {
                    let mut lag = self.origin();
                    for (index, block) in blocks.iter().enumerate() {
                        let round = (block.scale + DECADE / 2).div_euclid(DECADE) * DECADE;
                        let rung = rung.map_or(round, |rung| block.scale + rung + 3 * index as i32);
                        block.shift(self.scout(), &mut lag, &[spacing(rung)]);
                    }
                    kernel.asymmetry(&lag)?;
                    self.accepted(Counter::Asymmetry {
                        lag: Decimals::write_point(&lag),
                    })
                })
        })
    }
}
