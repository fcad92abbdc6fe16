//! Works on the batches of a file in parallel, and takes and delivers them in order.

use std::sync::{Mutex, mpsc};

/// Each thread has a state of its own. It calls `take` on it, one thread at a time, until that gives
/// false; then `work`; then `deliver`, in the order of the takes. The first error in that order stops
/// all. At most `threads` batches are in memory.
///
/// `deliver` itself is the baton: each batch receives it from the one before, so a thread that stops
/// releases those behind it. No step may wait on the thread pool.
pub fn in_order<S, E: Send>(
    threads: usize,
    state: impl Fn() -> S + Sync,
    take: impl FnMut(&mut S) -> Result<bool, E> + Send,
    work: impl Fn(&mut S) + Sync,
    deliver: impl FnMut(&mut S) -> Result<(), E> + Send,
) -> Result<(), E> {
    let (first, baton) = mpsc::channel();
    _ = first.send(deliver);
    let (front, error) = (Mutex::new((take, baton, false)), Mutex::new(None));
    let run = || -> Option<()> {
        let mut state = state();
        loop {
            let (next, theirs) = mpsc::channel();
            let (taken, baton) = {
                let (take, baton, ended) = &mut *front.lock().ok().filter(|front| !front.2)?;
                let taken = take(&mut state);
                *ended = !matches!(taken, Ok(true));
                (taken, std::mem::replace(baton, theirs))
            };
            match taken {
                Ok(true) => work(&mut state),
                Ok(false) => return None,
                Err(_) => {}
            }
            let mut deliver = baton.recv().ok()?;
            if let Err(cause) = taken.and_then(|_| deliver(&mut state)) {
                *error.lock().ok()? = Some(cause);
                return None;
            }
            next.send(deliver).ok()?;
        }
    };
    spread(threads, &|| _ = run());
    error.into_inner().ok().flatten().map_or(Ok(()), Err)
}

fn spread(threads: usize, run: &(dyn Fn() + Sync)) {
    match threads.min(rayon::current_num_threads()) {
        0 | 1 => run(),
        threads => rayon::scope(|scope| (0..threads).for_each(|_| scope.spawn(|_| run()))),
    }
}
