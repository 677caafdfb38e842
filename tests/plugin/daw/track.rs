//! A plugin with the thread that plays it.

use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use uncross::{Layout, Parameter};

use super::{Audio, Block, Change, Format, News};

/// Only a bound on a hang: software rendering on a busy machine is slow.
const PATIENCE: Duration = Duration::from_secs(120);

/// Makes the changes for each block of 64 frames.
type Automation = Box<dyn FnMut() -> Vec<Change> + Send>;

enum Order {
    Play(Audio, Vec<Change>),
    /// Plays block after block until the next order.
    Roll(Automation),
}

struct AudioThread<F: Format> {
    orders: Sender<Order>,
    blocks: Receiver<Block>,
    thread: JoinHandle<F::Activated>,
}

pub struct Track<F: Format> {
    pub plugin: F,
    pub layout: Layout,
    audio: Option<AudioThread<F>>,
    gestures: String,
}

impl<F: Format> Track<F> {
    pub fn new(layout: Layout) -> Self {
        Self { plugin: F::create(layout), layout, audio: None, gestures: String::new() }
    }

    pub fn playing(layout: Layout, rate_hz: f64) -> Self {
        let mut track = Self::new(layout);
        track.start(rate_hz, false);
        track
    }

    pub fn start(&mut self, rate_hz: f64, offline: bool) {
        self.stop();
        let (activated, channels) = (self.plugin.activate(rate_hz, offline), self.layout.channels());
        let ((orders, inbox), (outbox, blocks)) = (channel(), channel());
        let thread = thread::Builder::new().name("audio".into()).spawn(move || {
            F::on_audio_thread(activated, |process| serve(&inbox, &outbox, channels, process))
        });
        self.audio = Some(AudioThread { orders, blocks, thread: thread.unwrap() });
    }

    /// The main thread gets no turn between the last block and the end of this.
    pub fn stop(&mut self) {
        if let Some(AudioThread { orders, thread, .. }) = self.audio.take() {
            drop(orders);
            self.plugin.deactivate(thread.join().unwrap());
        }
    }

    pub fn is_started(&self) -> bool {
        self.audio.is_some()
    }

    /// Returns at once. The audio thread plays at least one block, and goes on until the next order.
    pub fn roll(&mut self, automation: impl FnMut() -> Vec<Change> + Send + 'static) {
        self.audio.as_ref().unwrap().orders.send(Order::Roll(Box::new(automation))).unwrap();
    }

    pub fn block(&mut self, input: Audio, changes: Vec<Change>) -> Audio {
        let audio = self.audio.as_ref().unwrap();
        audio.orders.send(Order::Play(input, changes)).unwrap();
        let block = audio.blocks.recv_timeout(PATIENCE).unwrap();
        self.gestures += &block.gestures;
        self.plugin.idle();
        block.output
    }

    /// Plays `input` in blocks of one size, with changes to values at their exact samples.
    pub fn play(&mut self, input: &Audio, size: usize, changes: &[(usize, Parameter, f32)]) -> Audio {
        let mut output = vec![Vec::new(); input.len()];
        for start in (0..input[0].len()).step_by(size) {
            let frames = start..input[0].len().min(start + size);
            let due = changes.iter().filter(|(frame, ..)| frames.contains(frame));
            let due = due
                .map(|&(frame, id, value)| (frame - start, id, self.plugin.travel_of(id, value)))
                .collect();
            let block =
                self.block(input.iter().map(|channel| channel[frames.clone()].to_vec()).collect(), due);
            output.iter_mut().zip(block).for_each(|(channel, block)| channel.extend(block));
        }
        output
    }

    /// Sets parameters with a block of silence.
    pub fn set(&mut self, values: &[(Parameter, f32)]) {
        let changes: Vec<_> = values.iter().map(|&(parameter, value)| (0, parameter, value)).collect();
        self.play(&vec![vec![0.0; 256]; self.layout.channels()], 256, &changes);
    }

    pub fn news(&mut self) -> News {
        self.plugin.idle();
        let mut news = self.plugin.news();
        news.gestures += &std::mem::take(&mut self.gestures);
        news
    }
}

impl<F: Format> Drop for Track<F> {
    fn drop(&mut self) {
        self.stop();
    }
}

fn serve(
    inbox: &Receiver<Order>,
    outbox: &Sender<Block>,
    channels: usize,
    process: &mut dyn FnMut(Audio, &[Change]) -> Block,
) {
    let mut next = inbox.recv().ok();
    while let Some(order) = next {
        next = match order {
            Order::Play(input, changes) => {
                let _ = outbox.send(process(input, &changes));
                inbox.recv().ok()
            }
            Order::Roll(mut automation) => loop {
                let input = (0..channels).map(|_| (0..64).map(|_| 0.2 * fastrand::f32() - 0.1).collect());
                let output = process(input.collect(), &automation()).output;
                assert!(output.iter().flatten().all(|sample| sample.is_finite()));
                match inbox.try_recv() {
                    Err(TryRecvError::Empty) => thread::sleep(Duration::from_micros(200)),
                    result => break result.ok(),
                }
            },
        };
    }
}

#[track_caller]
pub fn wait_until(what: &str, mut done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !done() {
        assert!(start.elapsed() < PATIENCE, "waited in vain until {what}");
        thread::sleep(Duration::from_millis(5));
    }
}
