//! Address space in huge pages: one fault then brings what would take 512.

use std::ptr::NonNull;

/// `bytes` of writable memory that stay for ever, and cost nothing until they are touched.
#[cfg(target_os = "linux")]
pub fn reserve(bytes: usize) -> Option<NonNull<u8>> {
    const HUGE_PAGE: usize = 2 << 20;
    if is_address_space_limited() {
        return None;
    }
    let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // SAFETY: a new anonymous mapping touches no other, and has room for `bytes` after any alignment.
    unsafe {
        let mapped = libc::mmap(std::ptr::null_mut(), bytes + HUGE_PAGE, access, kind | libc::MAP_NORESERVE, -1, 0);
        if mapped == libc::MAP_FAILED {
            return None;
        }
        let start = mapped.byte_add(mapped.addr().wrapping_neg() % HUGE_PAGE);
        // A kernel that refuses gives small pages, which work too.
        libc::madvise(start, bytes, libc::MADV_HUGEPAGE);
        NonNull::new(start.cast())
    }
}

/// Under such a limit, a region would take room that other threads may need.
#[cfg(target_os = "linux")]
fn is_address_space_limited() -> bool {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: it writes one `rlimit`.
    unsafe { libc::getrlimit(libc::RLIMIT_AS, &raw mut limit) != 0 || limit.rlim_cur != libc::RLIM_INFINITY }
}

#[cfg(not(target_os = "linux"))]
pub fn reserve(_bytes: usize) -> Option<NonNull<u8>> {
    None
}
