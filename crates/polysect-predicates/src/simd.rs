//! The choice of instruction set for the SIMD kernels.

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

pub use multiversion::multiversion;

/// An instruction set that kernels are compiled for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// What every processor of the architecture has: SSE2, or NEON.
    Baseline,
    /// AVX2, with FMA and BMI.
    Avx2,
    /// AVX-512.
    Avx512,
}

impl Level {
    /// From the narrowest.
    pub const ALL: [Self; 3] = [Self::Baseline, Self::Avx2, Self::Avx512];

    /// The widest that this processor has.
    pub fn widest() -> Self {
        #[cfg(target_arch = "x86_64")]
        {
            macro_rules! has {
                ($($feature:tt)+) => { $(std::arch::is_x86_feature_detected!($feature))&&+ };
            }
            if has!("avx2" "fma" "bmi1" "bmi2") {
                return if has!("avx512f" "avx512vl" "avx512dq" "avx512bw") {
                    Self::Avx512
                } else {
                    Self::Avx2
                };
            }
        }
        Self::Baseline
    }

    /// The one in use. It is the widest, unless [`Level::choose`] or the environment variable
    /// `POLYSECT_SIMD` (`baseline` or `avx2`) asks for less.
    #[inline(always)]
    pub fn current() -> Self {
        Self::ALL.get(usize::from(CHOSEN.load(Relaxed))).copied().unwrap_or_else(Self::choose_by_environment)
    }

    /// Makes all threads use this level, or the widest below it. Only times change by it.
    pub fn choose(self) -> Self {
        let level = self.min(Self::widest());
        CHOSEN.store(level as u8, Relaxed);
        level
    }

    #[cold]
    fn choose_by_environment() -> Self {
        let level = match std::env::var("POLYSECT_SIMD").as_deref() {
            Ok("baseline") => Self::Baseline,
            Ok("avx2") => Self::Avx2,
            _ => Self::Avx512,
        };
        level.choose()
    }
}

/// A position in [`Level::ALL`], or none of them before the first kernel runs.
static CHOSEN: AtomicU8 = AtomicU8::new(u8::MAX);

/// Compiles a function once for each [`Level`], and calls that of the current one.
///
/// Rust neither fuses nor reorders float operations, so all versions give the same bits. Arguments
/// must be names and not patterns, and the calling crate must depend on `multiversion`.
#[macro_export]
macro_rules! simd {
    ($(#[$attribute:meta])* $visibility:vis fn $name:ident $($rest:tt)*) => {
        $crate::simd!(@generics [$(#[$attribute])* $visibility fn $name] [] $($rest)*);
    };
    (@generics [$($head:tt)*] [$($generics:tt)*] ($($($word:ident)+ : $kind:ty),+ $(,)?) $(-> $output:ty)? $body:block) => {
        #[allow(unused_mut)]
        #[inline]
        $($head)* $($generics)* ($($($word)+: $kind),+) $(-> $output)? {
            // `multiversion` adds a fallback to each, which is never called. It must not be a further copy of the body.
            #[$crate::simd::multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw+fma+bmi1+bmi2"))]
            fn avx512 $($generics)* ($($($word)+: $kind),+) $(-> $output)? {
                if multiversion::target::target_cfg_f!(target_feature = "fma") $body else { unreachable!() }
            }

            #[$crate::simd::multiversion(targets("x86_64+avx2+fma+bmi1+bmi2"))]
            fn avx2 $($generics)* ($($($word)+: $kind),+) $(-> $output)? {
                if multiversion::target::target_cfg_f!(target_feature = "fma") $body else { unreachable!() }
            }

            #[inline(never)]
            fn baseline $($generics)* ($($($word)+: $kind),+) $(-> $output)? $body

            match $crate::simd::Level::current() {
                $crate::simd::Level::Avx512 => avx512($($crate::simd!(@name $($word)+)),+),
                $crate::simd::Level::Avx2 => avx2($($crate::simd!(@name $($word)+)),+),
                $crate::simd::Level::Baseline => baseline($($crate::simd!(@name $($word)+)),+),
            }
        }
    };
    (@generics $head:tt [$($generics:tt)*] $token:tt $($rest:tt)*) => {
        $crate::simd!(@generics $head [$($generics)* $token] $($rest)*);
    };
    (@name mut $name:ident) => { $name };
    (@name $name:ident) => { $name };
}
