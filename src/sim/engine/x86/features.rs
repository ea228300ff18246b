//! The vector instructions that this processor has.

pub fn has_avx2() -> bool {
    is_x86_feature_detected!("avx2")
}

pub fn has_avx512() -> bool {
    is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512vl")
        && is_x86_feature_detected!("avx512dq")
        && is_x86_feature_detected!("avx512bw")
}

/// Runs `work`, which must be inlined here, compiled for the widest vectors allowed and present.
#[expect(unsafe_code, reason = "calls code for a processor feature")]
pub fn vectorised<T>(allow_avx512: bool, work: impl FnOnce() -> T) -> T {
    #[target_feature(enable = "avx512f,avx512vl,avx512dq,avx512bw")]
    fn with_avx512<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
    #[target_feature(enable = "avx2")]
    fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
        work()
    }
    if allow_avx512 && has_avx512() {
        // SAFETY: the processor has these features.
        unsafe { with_avx512(work) }
    } else if has_avx2() {
        // SAFETY: as above.
        unsafe { with_avx2(work) }
    } else {
        work()
    }
}
