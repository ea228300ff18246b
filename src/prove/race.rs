//! Several methods on one question, until the first has an answer.
//!
//! Each rival has a thread, but runs only while it holds one of the cores that the limits allow.
//! It offers its core to the others whenever it [checks its limits](Limits::check), and learns
//! there too that the race is over. So no method has to be written in resumable steps.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::proof::{Limits, Stop};

const TURN: Duration = Duration::from_millis(5);

/// It gives `None` if it has nothing to say.
pub(super) type Rival<'a, T> = &'a (dyn Fn(Limits) -> Result<Option<T>, Stop> + Sync);

/// The first answer. The rivals share the cores and the memory equally, and one may hold a race of
/// its own within its share. With no answer, it gives the limit that a rival reached, if any did.
pub(super) fn race<T: Send>(limits: Limits, rivals: &[Rival<T>]) -> Result<Option<T>, Stop> {
    // If this thread is itself a rival, its core is free while it waits.
    let outer = RUNNER.take().map(|it| it.place.clone());
    let mut place = outer.clone().unwrap_or_else(|| Place::among(limits.threads));
    let is_over = Arc::new(AtomicBool::new(false));
    place.races.push(is_over.clone());
    place.pace *= rivals.len() as u32;
    let share = Limits { megabytes: limits.megabytes.div_ceil(rivals.len()), ..limits };
    let run = |rival: Rival<T>| {
        RUNNER.set(Some(Runner::start(place.clone())));
        let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            share.check().and_then(|()| rival(share))
        }));
        let ends_it = !matches!(result, Ok(Ok(None) | Err(_)));
        let is_first = ends_it && !is_over.swap(true, Ordering::Relaxed);
        RUNNER.take();
        let result = result.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        result.map(|answer| answer.filter(|_| is_first))
    };
    let results: Vec<_> = std::thread::scope(|scope| {
        let spawn = |&rival| {
            let thread = std::thread::Builder::new().stack_size(limits.stack_bytes);
            thread.spawn_scoped(scope, move || run(rival)).map_err(|_| Stop::AddressSpace)
        };
        let threads: Vec<_> = rivals.iter().map(spawn).collect();
        let results = threads
            .into_iter()
            .map(|thread| thread?.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        results.collect()
    });
    RUNNER.set(outer.map(Runner::start));
    let stop = results.iter().filter_map(|it| it.as_ref().err().copied()).min();
    match results.into_iter().flatten().flatten().next() {
        None => stop.map_or(Ok(None), Err),
        answer => Ok(answer),
    }
}

/// Lets the other rivals have their turn, if this thread is one. Gives whether its race is over.
pub(super) fn is_called_off(now: Instant) -> bool {
    RUNNER.with_borrow_mut(|runner| {
        let Some(runner) = runner else { return false };
        if now - runner.since > TURN {
            runner.place.spent += (now - runner.since) * runner.place.pace;
            runner.place.cores.take(runner.place.spent, true);
            runner.since = Instant::now();
        }
        runner.place.races.iter().any(|is_over| is_over.load(Ordering::Relaxed))
    })
}

thread_local! {
    static RUNNER: RefCell<Option<Runner>> = const { RefCell::new(None) };
}

/// Where a rival stands.
#[derive(Clone)]
struct Place {
    cores: Arc<Cores>,
    /// Whether its race is over, and each race around that.
    races: Vec<Arc<AtomicBool>>,
    /// Its time on a core, times `pace`. The least goes first.
    spent: Duration,
    /// It is due one part in this many.
    pace: u32,
}

impl Place {
    fn among(cores: usize) -> Self {
        let queue = Mutex::new(Queue { free: cores.max(1), tickets: 0, waiting: BTreeSet::new() });
        let cores = Arc::new(Cores { queue, changed: Condvar::new() });
        Self { cores, races: Vec::new(), spent: Duration::ZERO, pace: 1 }
    }
}

/// It holds a core until it is dropped.
struct Runner {
    place: Place,
    since: Instant,
}

impl Runner {
    fn start(place: Place) -> Self {
        place.cores.take(place.spent, false);
        Self { place, since: Instant::now() }
    }
}

impl Drop for Runner {
    fn drop(&mut self) {
        let cores = &self.place.cores;
        cores.queue.lock().unwrap_or_else(PoisonError::into_inner).free += 1;
        cores.changed.notify_all();
    }
}

struct Cores {
    queue: Mutex<Queue>,
    changed: Condvar,
}

struct Queue {
    free: usize,
    tickets: u64,
    waiting: BTreeSet<(Duration, u64)>,
}

impl Cores {
    /// Waits for a core, behind those that have spent less.
    fn take(&self, spent: Duration, gives_one_back: bool) {
        let mut queue = self.queue.lock().unwrap_or_else(PoisonError::into_inner);
        queue.free += usize::from(gives_one_back);
        queue.tickets += 1;
        let ticket = (spent, queue.tickets);
        queue.waiting.insert(ticket);
        self.changed.notify_all();
        let waits = |it: &mut Queue| it.free == 0 || it.waiting.first() != Some(&ticket);
        queue = self.changed.wait_while(queue, waits).unwrap_or_else(PoisonError::into_inner);
        queue.waiting.remove(&ticket);
        queue.free -= 1;
        self.changed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicUsize;

    use super::*;
    use crate::prove::Prover;

    fn limits(threads: usize) -> Limits {
        Prover::new().timeout(Duration::MAX).megabytes(90).threads(threads).limits()
    }

    fn for_ever(limits: Limits) -> Result<Option<usize>, Stop> {
        loop {
            limits.check()?;
        }
    }

    #[test]
    fn an_answer_stops_the_others_and_the_races_that_they_hold() {
        for threads in [1, 2] {
            let nested = |limits| race(limits, &[&for_ever, &for_ever]);
            let answer = race(limits(threads), &[&for_ever, &nested, &|it| Ok(Some(it.megabytes))]);
            assert_eq!(answer, Ok(Some(30)));
        }
    }

    #[test]
    fn giving_up_ends_no_race() {
        let (silent, full) = (|_| Ok(None), |_| Err(Stop::Memory));
        assert_eq!(race(limits(1), &[&silent, &full, &|_| Ok(Some(1))]), Ok(Some(1)));
        assert_eq!(race(limits(1), &[&silent, &full]), Err(Stop::Memory));
        assert_eq!(race(limits(1), &[&silent]), Ok(None));
    }

    #[test]
    fn on_one_thread_the_rivals_take_turns() {
        let (running, started) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let rival = |limits: Limits| {
            started.fetch_add(1, Ordering::SeqCst);
            for _ in 0..20 {
                assert_eq!(running.fetch_add(1, Ordering::SeqCst), 0);
                std::thread::sleep(TURN / 4);
                running.fetch_sub(1, Ordering::SeqCst);
                limits.check()?;
            }
            while started.load(Ordering::SeqCst) < 3 {
                limits.check()?;
            }
            Ok(Some(()))
        };
        let nested = |limits| race(limits, &[&rival, &rival]);
        assert_eq!(race(limits(1), &[&rival, &nested]), Ok(Some(())));
    }
}
