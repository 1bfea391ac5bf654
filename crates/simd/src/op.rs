//! The operations on one 32-bit lane. A truth value has all its bits set, or none.

pub const TRUE: u32 = u32::MAX;
pub const SIGN: u32 = 1 << 31;

macro_rules! operations {
    ($($(#[$note:meta])* $name:ident($($operand:ident: $ty:ty),+) => $result:expr,)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Op {
            $($(#[$note])* $name,)+
        }

        impl Op {
            #[cfg(test)]
            pub const ALL: &[Self] = &[$(Self::$name),+];

            pub fn arity(self) -> usize {
                match self {
                    $(Self::$name => [$(stringify!($operand)),+].len(),)+
                }
            }

            /// Operands past its arity are ignored.
            #[inline(always)]
            pub fn apply(self, operands: [u32; 3]) -> u32 {
                match self {
                    $(Self::$name => {
                        let [$($operand,)+ ..] = operands;
                        $(let $operand: $ty = Lane::from_word($operand);)+
                        Lane::word($result)
                    })+
                }
            }

            /// A loop of its own for each operation, which is simple enough for every compiler to
            /// vectorise.
            #[inline(always)]
            pub fn apply_each<const N: usize>(self, results: &mut [u32; N], [a, b, c]: [&[u32; N]; 3]) {
                match self {
                    $(Self::$name => {
                        for lane in 0..N {
                            results[lane] = Self::$name.apply([a[lane], b[lane], c[lane]]);
                        }
                    })+
                }
            }
        }
    };
}

operations! {
    Copy(a: u32) => a,
    Add(a: f32, b: f32) => a + b,
    Subtract(a: f32, b: f32) => a - b,
    Multiply(a: f32, b: f32) => a * b,
    Divide(a: f32, b: f32) => a / b,
    /// `b` if the two are equal or either is a NaN, as on x86.
    Min(a: f32, b: f32) => if a < b { a } else { b },
    Max(a: f32, b: f32) => if a > b { a } else { b },
    Sqrt(a: f32) => a.sqrt(),
    Floor(a: f32) => a.floor(),
    Round(a: f32) => a.round_ties_even(),
    Truncate(a: f32) => a.trunc(),
    Less(a: f32, b: f32) => a < b,
    LessOrEqual(a: f32, b: f32) => a <= b,
    Equal(a: f32, b: f32) => a == b,
    ToInt(a: f32) => to_int(a),
    FromInt(a: i32) => a as f32,
    IntAdd(a: u32, b: u32) => a.wrapping_add(b),
    IntSubtract(a: u32, b: u32) => a.wrapping_sub(b),
    IntMultiply(a: u32, b: u32) => a.wrapping_mul(b),
    IntEqual(a: u32, b: u32) => a == b,
    IntGreater(a: i32, b: i32) => a > b,
    IntMin(a: i32, b: i32) => a.min(b),
    IntMax(a: i32, b: i32) => a.max(b),
    UnsignedMin(a: u32, b: u32) => a.min(b),
    And(a: u32, b: u32) => a & b,
    Or(a: u32, b: u32) => a | b,
    Xor(a: u32, b: u32) => a ^ b,
    /// A shift's count must be below 32.
    ShiftLeft(a: u32, b: u32) => a.wrapping_shl(b),
    ShiftRight(a: u32, b: u32) => a.wrapping_shr(b),
    ShiftSigned(a: i32, b: u32) => a.wrapping_shr(b),
    Select(condition: u32, yes: u32, no: u32) => condition & yes | !condition & no,
}

impl Op {
    pub fn commutes(self) -> bool {
        use Op::*;
        matches!(
            self,
            Add | Multiply
                | Equal
                | IntAdd
                | IntMultiply
                | IntEqual
                | IntMin
                | IntMax
                | UnsignedMin
                | And
                | Or
                | Xor
        )
    }
}

/// Toward zero. A NaN, and whatever does not fit, gives the least integer, as on x86.
#[inline(always)]
fn to_int(number: f32) -> i32 {
    const LEAST: f32 = i32::MIN as f32;
    let fitting = if number.abs() < -LEAST { number } else { LEAST };
    // SAFETY: it is finite and fits. A saturating cast would not vectorise on x86.
    unsafe { fitting.to_int_unchecked() }
}

trait Lane {
    fn from_word(word: u32) -> Self;

    fn word(self) -> u32;
}

macro_rules! lane {
    ($ty:ty, $from:expr, $to:expr) => {
        impl Lane for $ty {
            #[inline(always)]
            fn from_word(word: u32) -> Self {
                $from(word)
            }

            #[inline(always)]
            fn word(self) -> u32 {
                $to(self)
            }
        }
    };
}

lane!(u32, u32::from, u32::from);
lane!(i32, u32::cast_signed, i32::cast_unsigned);
lane!(f32, f32::from_bits, f32::to_bits);
lane!(bool, |word| word != 0, |truth| u32::from(truth).wrapping_neg());
