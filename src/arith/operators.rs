//! `+ − × ÷` between balls, by value or by reference, and with `i64`.

use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use flint3_sys as flint;

use super::{Ball, CBall};

macro_rules! with_ball {
    ($left:ty, $right:ty: $($op:ident $method:ident $assign:ident $assign_method:ident $call:ident;)*) => {$(
        impl $op<&$right> for &$left {
            type Output = $left;
            #[inline]
            fn $method(self, other: &$right) -> $left {
                <$left>::build(self.prec.max(other.prec), |out, p| unsafe {
                    flint::$call(out, &self.raw, &other.raw, p)
                })
            }
        }
        impl $assign<&$right> for $left {
            #[inline]
            fn $assign_method(&mut self, other: &$right) {
                self.prec = self.prec.max(other.prec);
                let this = &raw mut self.raw;
                unsafe { flint::$call(this, this, &other.raw, self.prec.into()) }
            }
        }
        impl $assign<$right> for $left {
            #[inline]
            fn $assign_method(&mut self, other: $right) {
                self.$assign_method(&other);
            }
        }
        impl $op<&$right> for $left {
            type Output = $left;
            #[inline]
            fn $method(mut self, other: &$right) -> $left {
                self.$assign_method(other);
                self
            }
        }
        impl $op<$right> for $left {
            type Output = $left;
            #[inline]
            fn $method(self, other: $right) -> $left {
                self.$method(&other)
            }
        }
        impl $op<$right> for &$left {
            type Output = $left;
            #[inline]
            fn $method(self, other: $right) -> $left {
                self.$method(&other)
            }
        }
    )*};
}

macro_rules! with_integer {
    ($ball:ty: $($op:ident $method:ident $assign:ident $assign_method:ident $call:ident;)*) => {$(
        impl $op<i64> for &$ball {
            type Output = $ball;
            fn $method(self, other: i64) -> $ball {
                <$ball>::build(self.prec, |out, p| unsafe { flint::$call(out, &self.raw, other, p) })
            }
        }
        impl $assign<i64> for $ball {
            fn $assign_method(&mut self, other: i64) {
                let this = &raw mut self.raw;
                unsafe { flint::$call(this, this, other, self.prec.into()) }
            }
        }
        impl $op<i64> for $ball {
            type Output = $ball;
            fn $method(mut self, other: i64) -> $ball {
                self.$assign_method(other);
                self
            }
        }
        impl $op<&$ball> for i64 {
            type Output = $ball;
            fn $method(self, other: &$ball) -> $ball {
                <$ball>::from_int(self, other.prec).$method(other)
            }
        }
        impl $op<$ball> for i64 {
            type Output = $ball;
            fn $method(self, other: $ball) -> $ball {
                self.$method(&other)
            }
        }
    )*};
}

macro_rules! arithmetic {
    ($kind:ident($($ball:ty),*): $add:ident $sub:ident $mul:ident $div:ident) => {
        $kind! { $($ball),*:
            Add add AddAssign add_assign $add;
            Sub sub SubAssign sub_assign $sub;
            Mul mul MulAssign mul_assign $mul;
            Div div DivAssign div_assign $div;
        }
    };
}

arithmetic!(with_ball(Ball, Ball): arb_add arb_sub arb_mul arb_div);
arithmetic!(with_ball(CBall, CBall): acb_add acb_sub acb_mul acb_div);
arithmetic!(with_ball(CBall, Ball): acb_add_arb acb_sub_arb acb_mul_arb acb_div_arb);
arithmetic!(with_integer(Ball): arb_add_si arb_sub_si arb_mul_si arb_div_si);
arithmetic!(with_integer(CBall): acb_add_si acb_sub_si acb_mul_si acb_div_si);

macro_rules! exact_operations {
    ($ball:ty: $negate:ident $shift:ident) => {
        impl Neg for &$ball {
            type Output = $ball;
            fn neg(self) -> $ball {
                <$ball>::build(self.prec, |out, _| unsafe {
                    flint::$negate(out, &self.raw)
                })
            }
        }
        impl Neg for $ball {
            type Output = $ball;
            fn neg(self) -> $ball {
                -&self
            }
        }
        impl $ball {
            /// Multiplied by `2^exponent`, exactly.
            pub(crate) fn mul_2exp(&self, exponent: i64) -> Self {
                Self::build(self.prec, |out, _| unsafe {
                    flint::$shift(out, &self.raw, exponent)
                })
            }
        }
    };
}

exact_operations!(Ball: arb_neg arb_mul_2exp_si);
exact_operations!(CBall: acb_neg acb_mul_2exp_si);
