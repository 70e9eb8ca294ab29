//! The processor time of one decode.

use rustix::time::{ClockId, clock_gettime};

use crate::error::Result;
use crate::interrupt::Interrupt;

fn seconds(clock: ClockId) -> f64 {
    let time = clock_gettime(clock);
    time.tv_sec as f64 + 1e-9 * time.tv_nsec as f64
}

pub fn one_at_a_time_if<T: Send>(is_needed: bool, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    if is_needed && rayon::current_num_threads() > 1 { Interrupt::current().pool(1)?.install(work) } else { work() }
}

/// Our own work is kept on one thread, so that all of it is counted. A user's may start any, so it is charged the time
/// of the whole process, and its trials must run one at a time.
pub fn timed_if<T: Send>(
    is_timed: bool,
    is_users: bool,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<(T, Option<f64>)> {
    if !is_timed {
        return work().map(|value| (value, None));
    }
    let clock = if is_users { ClockId::ProcessCPUTime } else { ClockId::ThreadCPUTime };
    one_at_a_time_if(true, || {
        let start = seconds(clock);
        work().map(|value| (value, Some(seconds(clock) - start)))
    })
}
