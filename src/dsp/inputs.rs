//! The input's past, as samples and as spectra: the state of uniformly partitioned overlap-save.

use super::partitions::{FilterPath, MatrixSize, Partitions, Port};
use super::simd::{CHUNK, Chunk, Kernels, Products};
use super::spectral::Spectral;
use super::{History, touched};

/// Old and new filters read the same past, so a crossfade is between two complete convolutions, and
/// neither starts from silence.
pub(super) struct Inputs {
    pub histories: Vec<History>,
    block: usize,
    partitions: usize,
    /// By port; see `Products` for the order within one.
    spectra: Vec<Chunk>,
    /// By port, the value of `blocks` when its spectra were last brought up to date.
    up_to_date: Vec<Option<u64>>,
    blocks: u64,
    newest: usize,
    paths: Vec<(usize, usize)>,
    spectral: Spectral,
}

impl Inputs {
    /// The first `direct_taps` of each filter are no part of its partitions.
    pub fn new(size: MatrixSize, block: usize, direct_taps: usize) -> Self {
        let (ports, partitions) = (2 * size.inputs, size.taps.saturating_sub(direct_taps).div_ceil(block));
        let partitions = partitions.max(1);
        Self {
            histories: (0..size.inputs)
                .map(|_| History::new((partitions + 1) * block + direct_taps))
                .collect(),
            block,
            partitions,
            spectra: touched(Chunk::ZERO, ports * partitions * 2 * block / CHUNK),
            up_to_date: vec![None; ports],
            blocks: 0,
            newest: 0,
            paths: Vec::with_capacity(ports),
            spectral: Spectral::new(block),
        }
    }

    /// Empty filters that fit these inputs.
    pub fn new_partitions(&self, paths: usize) -> Partitions {
        Partitions::new(paths, self.block, self.partitions, self.spectral.clone())
    }

    pub fn kernels(&self) -> Kernels {
        self.spectral.kernels()
    }

    pub fn reset(&mut self) {
        self.histories.iter_mut().for_each(History::clear);
        self.up_to_date.fill(None);
        (self.blocks, self.newest) = (0, 0);
    }

    /// A block has been pushed to the histories.
    #[inline(always)]
    pub fn advance(&mut self) {
        self.blocks += 1;
        self.newest = self.next_slot();
    }

    #[inline(always)]
    fn next_slot(&self) -> usize {
        self.newest.checked_sub(1).unwrap_or(self.partitions - 1)
    }

    /// Where a port's spectra start, or `None` if they are all zero. A port that was silent or unused is
    /// transformed anew from its samples. Once samples of the next block have `arrived`, the oldest spectrum
    /// is of no more use.
    #[inline(always)]
    fn spectra_of(&mut self, port: Port, arrived: usize) -> Option<usize> {
        let past = Past::of(port, &self.histories)?;
        let (block, partitions) = (self.block, self.partitions);
        let size = partitions * 2 * block / CHUNK;
        let start = port.index() * size;
        let last_update = self.up_to_date[port.index()].replace(self.blocks);
        let useful = partitions - usize::from(arrived > 0);
        let missed = last_update.map_or(u64::MAX, |blocks| self.blocks - blocks).min(useful as u64);
        for age in 0..missed as usize {
            let slot = self.newest + age;
            let slot = if slot < partitions { slot } else { slot - partitions };
            self.spectral.analyse(
                #[inline(always)]
                |samples| past.write(arrived + age * block, samples),
                &mut self.spectra[start..start + size],
                slot,
                partitions,
            );
        }
        Some(start)
    }

    /// Lists those of an output's paths that have input, and returns whether any has.
    #[inline(always)]
    fn gather(&mut self, paths: &[FilterPath], arrived: usize) -> bool {
        self.paths.clear();
        for path in paths {
            if let Some(input) = self.spectra_of(path.input, arrived) {
                self.paths.push((input, path.start));
            }
        }
        !self.paths.is_empty()
    }

    /// Writes the filters' output for the last block, channel after channel. Gains are left out. `sums` may
    /// hold, output after output, what `sum_ahead` gave before that block was complete.
    #[inline(always)]
    pub fn filter(&mut self, filters: &Partitions, sums: Option<&[Chunk]>, outputs: &mut [f32]) {
        outputs.fill(0.0);
        let chunks = 2 * self.block / CHUNK;
        for (index, paths) in filters.by_output().enumerate() {
            if !self.gather(paths, 0) {
                continue;
            }
            let products = Products {
                inputs: &self.spectra,
                filters: &filters.spectra,
                paths: &self.paths,
                partitions: self.partitions,
                newest: self.newest,
            };
            let samples = match sums {
                None => self.spectral.synthesise(&products),
                Some(sums) => self.spectral.complete(&products, &sums[index * chunks..][..chunks]),
            };
            paths[0].output.add(1.0, samples, outputs);
        }
    }

    /// Writes one output's spectrum for the block of which some samples have `arrived`, but for the first
    /// partition, which alone needs that block.
    pub fn sum_ahead(
        &mut self,
        filters: &Partitions,
        paths: &[FilterPath],
        arrived: usize,
        sum: &mut [Chunk],
    ) {
        sum.fill(Chunk::ZERO);
        if self.gather(paths, arrived) {
            let products = Products {
                inputs: &self.spectra,
                filters: &filters.spectra,
                paths: &self.paths,
                partitions: self.partitions,
                newest: self.next_slot(),
            };
            self.kernels().add_partitions(&products, 1..self.partitions, sum);
        }
    }
}

/// The samples of a port that is not silent.
pub(super) struct Past<'a> {
    port: Port,
    channels: [&'a History; 2],
}

impl<'a> Past<'a> {
    #[inline(always)]
    pub fn of(port: Port, histories: &'a [History]) -> Option<Self> {
        let channels = match port {
            Port::Channel(channel) => [&histories[channel]; 2],
            Port::Sum(left) | Port::Difference(left) => [&histories[left], &histories[left + 1]],
        };
        (!channels.iter().all(|history| history.is_silent())).then_some(Self { port, channels })
    }

    /// The last of the samples came `delay` before the newest.
    #[inline(always)]
    pub fn write(&self, delay: usize, samples: &mut [f32]) {
        let [left, right] = self.channels;
        let (left, right) = (left.past(samples.len(), delay), right.past(samples.len(), delay));
        let pairs = samples.iter_mut().zip(left.iter().zip(right));
        match self.port {
            Port::Channel(_) => samples.copy_from_slice(left),
            Port::Sum(_) => pairs.for_each(|(sample, (left, right))| *sample = left + right),
            Port::Difference(_) => pairs.for_each(|(sample, (left, right))| *sample = left - right),
        }
    }
}
