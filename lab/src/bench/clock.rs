//! What a piece of work costs the thread that does it.

/// Processor time, which leaves out the time that other programs had the core.
#[cfg(unix)]
pub fn busy_s(work: impl FnOnce()) -> f64 {
    let now_s = || {
        let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
        // SAFETY: the pointer is to a `timespec`.
        unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
        time.tv_sec as f64 + 1e-9 * time.tv_nsec as f64
    };
    let start_s = now_s();
    work();
    now_s() - start_s
}

#[cfg(not(unix))]
pub fn busy_s(work: impl FnOnce()) -> f64 {
    waited(work).0
}

/// The seconds that pass, and the result.
pub fn waited<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let (start, result) = (std::time::Instant::now(), work());
    (start.elapsed().as_secs_f64(), result)
}

/// The pages that `work` is the first to touch. Freed memory goes back to the system before `make` runs, or
/// pages that earlier work touched would hide them.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn page_faults<T>(make: impl FnOnce() -> T, work: impl FnOnce(&mut T)) -> Option<i64> {
    // SAFETY: all bits zero are a valid `rusage`, and the pointer is to one.
    let faults = || unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_THREAD, &mut usage);
        usage.ru_minflt + usage.ru_majflt
    };
    // SAFETY: it has no preconditions.
    unsafe { libc::malloc_trim(0) };
    let mut made = make();
    let before = faults();
    work(&mut made);
    Some(faults() - before)
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn page_faults<T>(_: impl FnOnce() -> T, _: impl FnOnce(&mut T)) -> Option<i64> {
    None
}
