//! Sharing numbered jobs among threads.

use std::sync::atomic::{AtomicU64, Ordering};

/// Runs `worker` on up to `threads` threads, and gives what each returns. A worker draws the numbers
/// of its jobs, in rising order, from the iterator that it is given.
pub(crate) fn share<T: Send>(
    jobs: u64,
    threads: usize,
    worker: impl Fn(&mut dyn Iterator<Item = u64>) -> T + Sync,
) -> Vec<T> {
    let next = AtomicU64::new(0);
    let work = || {
        let draw = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&job| job < jobs);
        worker(&mut std::iter::from_fn(draw))
    };
    std::thread::scope(|scope| {
        // If the system refuses a thread, the others do its share.
        let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
        let helpers: Vec<_> = (1..jobs.min(threads as u64)).map_while(spawn).collect();
        let mut results = vec![work()];
        for helper in helpers {
            results.push(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    })
}
