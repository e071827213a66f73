//! The vector loops for x86-64. They are written once, over a few operations on vectors of 32-bit words.

use std::arch::is_x86_feature_detected as has;

pub(super) fn has_avx2() -> bool {
    has!("avx2") && has!("popcnt")
}

/// VBMI2 is not used. It marks the processors that wide vectors do not slow down.
pub(super) fn has_avx512() -> bool {
    has_avx2() && has!("avx512f") && has!("avx512vbmi2")
}

/// Defines the loops in a module that has a `Vector`, and the operations that they call.
macro_rules! kernels {
    ($features:literal) => {
        use std::ops::Range;

        use crate::scan::batch::Batch;
        use crate::scan::fast::kernels::boundaries::Boundaries;
        use crate::scan::fast::table::{Cell, Cells, Kinds};

        const WIDTH: usize = size_of::<Vector>() / size_of::<u32>();

        /// The first words, as one vector.
        #[inline(always)]
        fn load(words: &[u32]) -> Vector {
            // SAFETY: the slice is as long as the vector, and any bits are a valid vector.
            unsafe { words[..WIDTH].as_ptr().cast::<Vector>().read_unaligned() }
        }

        #[inline(always)]
        fn store(words: &mut [u32], vector: Vector) {
            // SAFETY: the slice is as long as the vector, and any bits are valid words.
            unsafe { words[..WIDTH].as_mut_ptr().cast::<Vector>().write_unaligned(vector) }
        }

        /// The first states, each as a word.
        #[target_feature(enable = $features)]
        fn widened<C: Cell>(states: &[C]) -> Vector {
            match C::cells(&states[..WIDTH]) {
                // SAFETY: the slice is as long as half a vector, and any bits are valid in that.
                Cells::Narrow(states) => widen(unsafe { states.as_ptr().cast::<HalfVector>().read_unaligned() }),
                Cells::Wide(states) => load(states),
            }
        }

        /// Returns how many bytes it has dealt with.
        #[target_feature(enable = $features)]
        pub fn find_boundaries<C: Cell>(states: &[C], first_copy: usize, found: &mut Boundaries) -> usize {
            let (before, after) = (states.as_chunks::<WIDTH>().0, states[1..].as_chunks::<WIDTH>().0);
            let (words, mut len, step) = (found.words.as_mut_slice(), 0, 1 << found.state_bits);
            let mut offsets = load(&std::array::from_fn::<_, WIDTH, _>(|place| place as u32 * step));
            for (before, after) in before.iter().zip(after) {
                let begins = at_least(widened(after), first_copy);
                store(&mut words[len..len + WIDTH], compress(add(offsets, widened(before)), begins));
                len += begins.count_ones() as usize;
                offsets = add(offsets, splat((WIDTH as u32 * step) as i32));
            }
            found.len = len;
            after.len() * WIDTH
        }

        #[target_feature(enable = $features)]
        pub fn keep_tokens(found: &Boundaries, mut at: usize, kinds: &Kinds, base: u32, batch: &mut Batch) -> usize {
            let (starts, mut len) = (batch.starts.as_mut_slice(), batch.len);
            let (ends, outcomes) = (&mut batch.ends[..starts.len()], &mut batch.outcomes[..starts.len()]);
            let state_of = |words| and(words, splat(found.state_mask() as i32));
            let offset_of = |words| add(shift_right(words, splat(found.state_bits as i32)), splat(base as i32));
            loop {
                let words = &found.words[at..at + WIDTH + 1];
                let (before, after) = (load(words), load(&words[1..]));
                let (special, mut kept) =
                    (within(state_of(after), &kinds.special), within(state_of(after), &kinds.unskipped));
                if special != 0 {
                    kept &= (1 << special.trailing_zeros()) - 1;
                }
                let (before, after) = (compress(before, kept), compress(after, kept));
                store(&mut starts[len..len + WIDTH], offset_of(before));
                store(&mut ends[len..len + WIDTH], offset_of(after));
                store(&mut outcomes[len..len + WIDTH], add(state_of(after), splat(kinds.first_outcome as i32)));
                len += kept.count_ones() as usize;
                if special != 0 {
                    batch.len = len;
                    return at + special.trailing_zeros() as usize;
                }
                at += WIDTH;
            }
        }
    };
}

pub(super) mod avx2 {
    use std::arch::x86_64::{
        __m128i as HalfVector, __m256i as Vector, _mm256_add_epi32 as add, _mm256_and_si256 as and,
        _mm256_cvtepu16_epi32 as widen, _mm256_set1_epi32 as splat, _mm256_srlv_epi32 as shift_right, *,
    };

    use super::super::boundaries::ONES;

    kernels!("avx2,popcnt");

    /// A bit for each word that is greater than its counterpart, as numbers with a sign.
    #[target_feature(enable = "avx2")]
    fn greater(words: Vector, others: Vector) -> u8 {
        _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpgt_epi32(words, others))) as u8
    }

    #[target_feature(enable = "avx2")]
    fn at_least(states: Vector, least: usize) -> u8 {
        greater(states, splat(least as i32 - 1))
    }

    /// With the range moved to the least of all numbers, one comparison tests both of its ends.
    #[target_feature(enable = "avx2")]
    fn within(states: Vector, range: &Range<usize>) -> u8 {
        greater(splat(i32::MIN + range.len() as i32), add(states, splat(i32::MIN.wrapping_sub(range.start as i32))))
    }

    /// Moves the chosen words to the front.
    #[target_feature(enable = "avx2")]
    fn compress(words: Vector, chosen: u8) -> Vector {
        _mm256_permutevar8x32_epi32(words, load(&ONES[usize::from(chosen)]))
    }
}

pub(super) mod avx512 {
    use std::arch::x86_64::{
        __m256i as HalfVector, __m512i as Vector, _mm512_add_epi32 as add, _mm512_and_si512 as and,
        _mm512_cvtepu16_epi32 as widen, _mm512_set1_epi32 as splat, _mm512_srlv_epi32 as shift_right, *,
    };

    kernels!("avx512f,popcnt");

    #[target_feature(enable = "avx512f")]
    fn at_least(states: Vector, least: usize) -> u16 {
        _mm512_cmpge_epu32_mask(states, splat(least as i32))
    }

    #[target_feature(enable = "avx512f")]
    fn within(states: Vector, range: &Range<usize>) -> u16 {
        at_least(states, range.start) & !at_least(states, range.end)
    }

    #[target_feature(enable = "avx512f")]
    fn compress(words: Vector, chosen: u16) -> Vector {
        _mm512_maskz_compress_epi32(chosen, words)
    }
}
