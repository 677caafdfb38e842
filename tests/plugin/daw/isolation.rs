//! Runs a test in a process of its own, where it may crash, hang, or measure the whole process.

use std::io::{Read, Seek};
use std::process::Command;
use std::time::{Duration, Instant};

const CHILD: &str = "UNCROSS_TEST_CHILD";

/// Only a bound on a hang, on a busy machine.
const PATIENCE: Duration = Duration::from_secs(900);

/// `name` is the calling test's, as the harness lists it. A panic fails the test even if it was caught.
pub fn in_own_process(name: &str, prepare: impl FnOnce(&mut Command), test: impl FnOnce()) {
    if std::env::var_os(CHILD).is_some() {
        return test();
    }
    let mut log = tempfile::tempfile().unwrap();
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args([name, "--exact", "--include-ignored", "--nocapture"]).env(CHILD, "1");
    prepare(command.stdout(log.try_clone().unwrap()).stderr(log.try_clone().unwrap()));
    let (mut child, start) = (command.spawn().unwrap(), Instant::now());
    while child.try_wait().unwrap().is_none() {
        if start.elapsed() > PATIENCE {
            child.kill().unwrap();
        }
        std::thread::sleep(Duration::from_millis(20));
    }
    let (status, mut bytes) = (child.wait().unwrap(), Vec::new());
    log.rewind().and_then(|()| log.read_to_end(&mut bytes)).unwrap();
    let log = String::from_utf8_lossy(&bytes);
    println!("{log}");
    assert!(status.success(), "it ended with {status} after {:?}", start.elapsed());
    assert!(log.contains("1 passed") && !log.contains("panicked"));
}
