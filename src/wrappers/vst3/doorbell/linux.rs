//! Linux has no main loop of its own, so the host has to lend one.

use std::io::{Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::rc::{Rc, Weak};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};

use vst3::Steinberg::Linux::{FileDescriptor, IEventHandler, IEventHandlerTrait, IRunLoop, IRunLoopTrait};
use vst3::Steinberg::{FUnknown, kResultOk};
use vst3::{ComPtr, ComWrapper};

use crate::wrappers::link::Bell;

pub(super) fn for_instance(
    hosts: &[ComPtr<FUnknown>],
    task: impl Fn() + Clone + Send + 'static,
) -> Option<Box<dyn Bell>> {
    let lent = hosts.iter().find_map(|host| RunLoopBell::on(host.cast()?, task.clone()));
    lent.or_else(|| ThreadBell::start(task))
}

/// A socket that the host watches. Ardour watches no other kind of descriptor.
pub(super) struct RunLoopBell {
    run_loop: ComPtr<IRunLoop>,
    listener: ComPtr<IEventHandler>,
    writer: UnixStream,
    _task: Rc<dyn Fn()>,
}

// SAFETY: other threads only ring, which uses the socket alone.
unsafe impl Send for RunLoopBell {}
unsafe impl Sync for RunLoopBell {}

struct Listener {
    reader: UnixStream,
    /// Weak, since the host may keep the listener for longer than the bell lasts.
    task: Weak<dyn Fn()>,
}

impl vst3::Class for Listener {
    type Interfaces = (IEventHandler,);
}

impl IEventHandlerTrait for Listener {
    unsafe fn onFDIsSet(&self, _descriptor: FileDescriptor) {
        while (&self.reader).read(&mut [0; 64]).is_ok_and(|count| count > 0) {}
        self.task.upgrade().inspect(|task| task());
    }
}

impl RunLoopBell {
    pub fn on(run_loop: ComPtr<IRunLoop>, task: impl Fn() + 'static) -> Option<Box<dyn Bell>> {
        let (reader, writer) = UnixStream::pair().ok()?;
        reader.set_nonblocking(true).and(writer.set_nonblocking(true)).ok()?;
        let (descriptor, task) = (reader.as_raw_fd(), Rc::new(task) as Rc<dyn Fn()>);
        let listener = ComWrapper::new(Listener { reader, task: Rc::downgrade(&task) }).to_com_ptr()?;
        // SAFETY: the bell keeps the listener, and with it the descriptor, until it has unregistered them.
        let registered = unsafe { run_loop.registerEventHandler(listener.as_ptr(), descriptor) } == kResultOk;
        registered.then(|| Box::new(Self { run_loop, listener, writer, _task: task }) as _)
    }
}

impl Bell for RunLoopBell {
    fn ring(&self) {
        // A socket that is full has been rung already.
        let _ = (&self.writer).write(&[0]);
    }
}

impl Drop for RunLoopBell {
    fn drop(&mut self) {
        // SAFETY: it was registered with this loop.
        unsafe { self.run_loop.unregisterEventHandler(self.listener.as_ptr()) };
    }
}

/// The last resort: a host that lends no loop is called from a thread of ours. It would otherwise never
/// learn of a new latency.
struct ThreadBell {
    thread: Option<JoinHandle<()>>,
    flags: Arc<Flags>,
}

#[derive(Default)]
struct Flags {
    rung: AtomicBool,
    stopped: AtomicBool,
}

impl ThreadBell {
    fn start(task: impl Fn() + Send + 'static) -> Option<Box<dyn Bell>> {
        let flags = Arc::new(Flags::default());
        let shared = flags.clone();
        let thread = thread::Builder::new().name("uncross-news".into()).spawn(move || {
            while !shared.stopped.load(Ordering::Acquire) {
                if shared.rung.swap(false, Ordering::Acquire) { task() } else { thread::park() }
            }
        });
        Some(Box::new(Self { thread: Some(thread.ok()?), flags }))
    }

    fn raise(&self, flag: &AtomicBool) {
        flag.store(true, Ordering::Release);
        self.thread.as_ref().inspect(|handle| handle.thread().unpark());
    }
}

impl Bell for ThreadBell {
    fn ring(&self) {
        self.raise(&self.flags.rung);
    }
}

impl Drop for ThreadBell {
    fn drop(&mut self) {
        self.raise(&self.flags.stopped);
        // A host may remove the plugin from within the very call that the thread is making.
        if let Some(handle) = self.thread.take().filter(|own| own.thread().id() != thread::current().id()) {
            let _ = handle.join();
        }
    }
}
