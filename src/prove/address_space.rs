//! Fitting a proof into a limited address space.
//!
//! The decision diagrams reserve all their memory at the start, and their library aborts if that
//! fails. So the room is tried out first.

use std::time::Duration;

/// OxiDD gives its worker thread a stack of this many bytes, and reads them from nowhere else.
const WORKER_STACK_VARIABLE: &str = "OXIDD_STACK_SIZE";
const DEFAULT_WORKER_STACK: usize = 1 << 30;
/// For the allocator's arenas and the stacks of the threads that come with a set of diagrams.
const SLACK: usize = 200 << 20;
const FEWEST_BYTES: usize = 1 << 20;
/// The threads of the last diagrams take a moment to end, and to give their room back.
const PATIENCE: [Duration; 3] =
    [Duration::from_millis(2), Duration::from_millis(20), Duration::from_millis(100)];
/// The worker does next to nothing, since each proof runs on one thread.
const SMALL_WORKER_STACK: usize = 8 << 20;

/// In a limited address space, runs this program again with a small stack for the worker. A process
/// cannot safely change its own environment. It returns if there is no need, or no way.
pub(crate) fn restart_if_limited() {
    #[cfg(target_os = "linux")]
    if rustix::process::getrlimit(rustix::process::Resource::As).current.is_some()
        && std::env::var_os(WORKER_STACK_VARIABLE).is_none()
        && let Ok(program) = std::env::current_exe()
    {
        use std::os::unix::process::CommandExt;
        let mut again = std::process::Command::new(program);
        again
            .args(std::env::args_os().skip(1))
            .env(WORKER_STACK_VARIABLE, SMALL_WORKER_STACK.to_string());
        _ = again.exec();
    }
}

fn fits(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let fits = probe.try_reserve_exact(bytes).is_ok();
    // Or the compiler would drop the allocation, and take it to succeed.
    std::hint::black_box(&mut probe);
    fits
}

/// How many of the `wanted` bytes can be had, if any.
pub(super) fn room_for_diagrams(wanted: usize) -> Option<usize> {
    let stack = std::env::var(WORKER_STACK_VARIABLE).ok().and_then(|it| it.parse().ok());
    let overhead = stack.unwrap_or(DEFAULT_WORKER_STACK).saturating_add(SLACK);
    let halves = std::iter::successors(Some(wanted), |bytes| {
        Some(bytes / 2).filter(|&it| it >= FEWEST_BYTES)
    });
    let largest = || halves.clone().find(|bytes| fits(bytes.saturating_add(overhead)));
    largest().or_else(|| {
        PATIENCE.into_iter().find_map(|pause| {
            std::thread::sleep(pause);
            largest()
        })
    })
}
