use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn dimension() -> impl Strategy<Value = u32> {
    prop_oneof![4 => 1u32..12, 1 => 12u32..=1000]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300, rng_seed: RngSeed::Fixed(3), failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_regular_kernel_is_arbs(dim in dimension(), size in -8.0..11.0f64, bits in 4u32..300) {
        let kernel = Kernel::new(dim, bits);
        let x = Ball::from_f64(size.exp2(), 500) / 3;
        let (value, truth) = (kernel.regular(&x, bits), kernel.regular_by_arb(&x.mid(), 400));
        prop_assert!(value.overlaps(&truth));
        prop_assert!(value.accuracy_bits() >= i64::from(bits) - 10, "{value:?}");
        prop_assert!(kernel.regular(&x.rounded(12), bits).overlaps(&truth));
    }

    #[test]
    fn the_outgoing_kernel_is_arbs(
        dim in dimension(), size in -8.0..10.0f64, angle in -1.5..3.0, bits in 4u32..300,
    ) {
        let kernel = Kernel::new(dim, bits);
        let z = (CBall::cis(&Ball::from_f64(angle, 64)) * Ball::from_f64(size.exp2(), 64)).mid();
        let (value, truth) = (kernel.outgoing(&z, bits), kernel.outgoing_by_arb(&z, 400));
        prop_assert!(value.overlaps(&truth));
        prop_assert!(angle < 0.0 || value.accuracy_bits() >= i64::from(bits) - 6, "{value:?}");
        prop_assert!(kernel.outgoing(&z.rounded(12), bits).overlaps(&truth));
        prop_assert!((kernel.amplitude(&z, bits) * wave(&z, bits)).overlaps(&truth));
    }

    #[test]
    fn bounds_hold(dim in dimension(), size in -8.0..10.0f64, angle in -1.5..3.0) {
        let (kernel, bounds) = (Kernel::new(dim, 30), KernelBounds::new(dim));
        let z = (CBall::cis(&Ball::from_f64(angle, 64)) * Ball::from_f64(size.exp2(), 64)).mid();
        let around = z.add_error(&z.abs_upper().mul_2exp(-12));
        prop_assert!(kernel.outgoing_by_arb(&z, 60).abs().is_below(&bounds.outgoing(&around)));
        let (z, order) = (z.with_prec(4000), CBall::from(kernel.order(4000)));
        prop_assert!((z.bessel_j(&order) / z.pow(&order)).abs().is_below(&bounds.regular(&around)));
    }
}

#[test]
fn the_regular_kernel_is_the_real_part_of_the_outgoing_one() {
    for dim in 1..8 {
        let (kernel, x) = (Kernel::new(dim, 100), Ball::ratio(3, 2, 100));
        let difference = kernel.regular(&x, 100) - kernel.outgoing(&x.into(), 100).re();
        assert!(difference.contains_zero() && difference.log2() < -90.0);
        let zero = Ball::zero(100);
        assert!(
            kernel
                .regular(&zero, 100)
                .overlaps(&kernel.regular_by_arb(&zero, 100))
        );
    }
}
