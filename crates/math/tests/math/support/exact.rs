//! Exact fractions that are never reduced: the greatest common divisors would take nearly all of
//! the tests' time.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Sub};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};
use uamm_math::Rate;

/// A fraction with a positive denominator.
#[derive(Clone, Debug)]
pub struct Exact(BigRational);

pub fn exact(number: impl Into<Exact>) -> Exact {
    number.into()
}

impl Exact {
    pub fn power(base: u32, exponent: i32) -> Self {
        let power = exact(BigInt::from(base).pow(exponent.unsigned_abs()));
        match exponent {
            0.. => power,
            _ => exact(1) / power,
        }
    }

    pub fn floor(&self) -> Self {
        Self(self.0.floor())
    }

    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().unwrap()
    }

    /// Both numerators over the product of the denominators, and that product.
    fn aligned(&self, other: &Self) -> (BigInt, BigInt, BigInt) {
        let (a, b) = (&self.0, &other.0);
        if a.denom() == b.denom() {
            return (a.numer().clone(), b.numer().clone(), a.denom().clone());
        }
        let denominator = a.denom() * b.denom();
        (a.numer() * b.denom(), b.numer() * a.denom(), denominator)
    }

    fn sum(&self, other: &Self) -> Self {
        let (a, b, denominator) = self.aligned(other);
        Self(BigRational::new_raw(a + b, denominator))
    }

    fn difference(&self, other: &Self) -> Self {
        let (a, b, denominator) = self.aligned(other);
        Self(BigRational::new_raw(a - b, denominator))
    }

    fn product(&self, other: &Self) -> Self {
        let (a, b) = (&self.0, &other.0);
        Self(BigRational::new_raw(
            a.numer() * b.numer(),
            a.denom() * b.denom(),
        ))
    }

    fn quotient(&self, other: &Self) -> Self {
        let (a, b) = (&self.0, &other.0);
        assert!(b.is_positive(), "a divisor must be positive");
        Self(BigRational::new_raw(
            a.numer() * b.denom(),
            a.denom() * b.numer(),
        ))
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Exact {
            fn from(integer: $integer) -> Self {
                Self(BigRational::from_integer(integer.into()))
            }
        }
    )*};
}
from_integers!(u8, i32, u32, i64, u64, i128, u128, BigInt);

impl From<&Exact> for Exact {
    fn from(number: &Exact) -> Self {
        number.clone()
    }
}

impl From<Rate> for Exact {
    fn from(rate: Rate) -> Self {
        let (mantissa, exponent) = rate.parts();
        Self::power(2, exponent) * mantissa
    }
}

macro_rules! operators {
    ($($operator:ident $name:ident $method:ident),*) => {$(
        impl<T: Into<Exact>> $operator<T> for Exact {
            type Output = Exact;
            fn $name(self, other: T) -> Exact {
                self.$method(&other.into())
            }
        }
        impl<T: Into<Exact>> $operator<T> for &Exact {
            type Output = Exact;
            fn $name(self, other: T) -> Exact {
                self.$method(&other.into())
            }
        }
    )*};
}
operators!(Add add sum, Sub sub difference, Mul mul product, Div div quotient);

impl PartialEq for Exact {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Exact {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let (a, b) = (&self.0, &other.0);
        Some((a.numer() * b.denom()).cmp(&(b.numer() * a.denom())))
    }
}
