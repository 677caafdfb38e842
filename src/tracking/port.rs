//! One socket and one thread for each port in use, shared by all instances in the process.
//!
//! Sockets that share an address all seem to be bound, but only one of them gets the packets.

use std::io::ErrorKind;
use std::net::{Ipv4Addr, UdpSocket};
use std::num::NonZeroU16;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::feed::Feed;
use super::other_devices::OtherDevices;
use super::pose::Flips;
use super::status::Link;
use super::stream::Stream;

/// How often a port that was refused is tried again, and the switch for other devices is read.
const RETRY: Duration = Duration::from_millis(500);
/// How late silence may be noticed.
const TICK: Duration = Duration::from_millis(50);
/// Any datagram fits, so none is mistaken for its beginning.
const BUFFER_BYTES: usize = 1 << 16;

/// Locked while a port opens or closes, so that a new socket never meets the old one.
static OPEN: Mutex<Vec<OpenPort>> = Mutex::new(Vec::new());

/// With its thread, unless the system refused one.
type OpenPort = (Arc<Port>, Option<JoinHandle<()>>);

struct Port {
    number: NonZeroU16,
    state: Mutex<State>,
}

pub(super) struct State {
    pub stream: Stream,
    socket: Result<Arc<UdpSocket>, Link>,
    is_closing: bool,
}

impl State {
    pub fn link(&self) -> Link {
        self.socket.as_ref().map_or_else(Link::clone, |_| self.stream.link())
    }

    pub fn is_open_to_network(&self) -> bool {
        self.socket.as_ref().is_ok_and(|socket| socket.local_addr().is_ok_and(|at| !at.ip().is_loopback()))
    }
}

/// Keeps a port open, and a feed supplied from it.
pub(super) struct Subscription {
    port: Arc<Port>,
    feed: Arc<Feed>,
}

impl Subscription {
    pub fn new(number: NonZeroU16, feed: &Arc<Feed>, flips: Flips) -> Self {
        let mut open = lock(&OPEN);
        let index = open.iter().position(|(port, _)| port.number == number).unwrap_or_else(|| {
            open.push(Port::open(number));
            open.len() - 1
        });
        let port = open[index].0.clone();
        lock(&port.state).stream.add_reader(feed, flips);
        Self { port, feed: feed.clone() }
    }

    pub fn port(&self) -> NonZeroU16 {
        self.port.number
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.port.state)
    }
}

impl Drop for Subscription {
    /// The host may unload the library next, so the last one waits for the thread to end.
    fn drop(&mut self) {
        let mut open = lock(&OPEN);
        if self.state().stream.remove_reader(&self.feed) {
            return;
        }
        self.port.close();
        for thread in open.extract_if(.., |(port, _)| Arc::ptr_eq(port, &self.port)).filter_map(|it| it.1) {
            thread.thread().unpark();
            let _ = thread.join();
        }
        open.shrink_to_fit();
    }
}

impl Port {
    fn open(number: NonZeroU16) -> OpenPort {
        let state = State { stream: Stream::default(), socket: Err(Link::Off), is_closing: false };
        let port = Arc::new(Self { number, state: Mutex::new(state) });
        port.bind();
        let shared = port.clone();
        let thread = thread::Builder::new().name("uncross-tracker".into()).spawn(move || shared.listen());
        if let Err(error) = &thread {
            lock(&port.state).socket = Err(Link::Refused(error.to_string()));
        }
        (port, thread.ok())
    }

    /// Does nothing if the socket is bound as it should be.
    fn bind(&self) {
        let to_network = OtherDevices::are_allowed();
        let mut state = lock(&self.state);
        if state.is_closing || state.socket.is_ok() && state.is_open_to_network() == to_network {
            return;
        }
        state.socket = Err(Link::Off);
        let address = if to_network { Ipv4Addr::UNSPECIFIED } else { Ipv4Addr::LOCALHOST };
        state.socket = UdpSocket::bind((address, self.number.get()))
            .and_then(|socket| socket.set_read_timeout(Some(TICK)).map(|()| Arc::new(socket)))
            .map_err(|error| match error.kind() {
                ErrorKind::AddrInUse => Link::Taken,
                _ => Link::Refused(error.to_string()),
            });
    }

    fn close(&self) {
        let mut state = lock(&self.state);
        state.is_closing = true;
        if let Ok(socket) = std::mem::replace(&mut state.socket, Err(Link::Off)) {
            // This wakes the thread. If it is lost, the next tick does.
            let _ = socket.send_to(&[], (Ipv4Addr::LOCALHOST, self.number.get()));
        }
    }

    fn listen(&self) {
        let (mut buffer, mut bound_at) = (vec![0; BUFFER_BYTES], Instant::now());
        loop {
            if bound_at.elapsed() >= RETRY {
                self.bind();
                bound_at = Instant::now();
            }
            let socket = {
                let mut state = lock(&self.state);
                if state.is_closing {
                    return;
                }
                state.stream.notice_silence(Instant::now());
                state.socket.as_ref().ok().cloned()
            };
            match socket.map(|socket| socket.recv(&mut buffer).map_err(|error| error.kind())) {
                Some(Ok(length)) => lock(&self.state).stream.take_in(&buffer[..length], Instant::now()),
                Some(Err(ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted)) => {}
                Some(Err(_)) | None => thread::park_timeout(TICK),
            }
        }
    }
}

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
