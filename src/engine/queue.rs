//! The propagators that wait for a revision: one first-in, first-out ring for each priority.

use super::propagator::PRIORITIES;
use super::wiring::Watch;

/// For each priority, the typical cost of a revision beyond one unit of work.
const PRICES: [u32; PRIORITIES] = [2, 8, 60];

#[derive(Clone, Debug)]
struct Ring {
    /// Room for every propagator and one more. The length is a power of two.
    slots: Vec<u32>,
    head: usize,
    tail: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Queue {
    rings: [Ring; PRIORITIES],
    /// Each propagator's modified set. While it is not empty the propagator is not queued again,
    /// which is also how one sleeps.
    pub modified: Vec<u64>,
    /// What each propagator's revision costs, beyond one unit of work.
    pub prices: Vec<u32>,
}

impl Queue {
    /// A queue that holds every propagator, given as its priority and its first modified set.
    pub fn new(propagators: &[(usize, u64)]) -> Self {
        let rings = std::array::from_fn(|priority| {
            let members = (0..).zip(propagators).filter(|(_, each)| each.0 == priority);
            let mut slots: Vec<u32> = members.map(|(propagator, _)| propagator).collect();
            let tail = slots.len();
            slots.resize((tail + 1).next_power_of_two(), 0);
            Ring { slots, head: 0, tail }
        });
        let prices = propagators.iter().map(|each| PRICES[each.0]).collect();
        Queue { rings, prices, modified: propagators.iter().map(|each| each.1).collect() }
    }

    /// Queues new propagators, given as their first modified sets, while no other waits.
    pub fn extend(&mut self, priority: usize, sets: &[u64]) {
        let (ring, first) = (&mut self.rings[priority], self.modified.len());
        debug_assert_eq!(ring.head, ring.tail);
        self.modified.extend(sets);
        self.prices.resize(self.modified.len(), PRICES[priority]);
        ring.slots.resize(ring.slots.len().max((self.modified.len() + 1).next_power_of_two()), 0);
        ring.slots
            .iter_mut()
            .zip(first..self.modified.len())
            .for_each(|(slot, it)| *slot = it as u32);
        (ring.head, ring.tail) = (0, sets.len());
    }

    /// Tells watchers of one priority about some events. It does not branch on whether they are
    /// already queued, which is hard to predict.
    #[inline(always)]
    pub fn wake(&mut self, watches: &[Watch], priority: usize, events: u8) {
        let Ring { slots, tail, .. } = &mut self.rings[priority];
        let (slots, sets, mut end) = (&mut slots[..], &mut self.modified[..], *tail);
        for watch in watches {
            let wanted = watch.events & events != 0;
            let modified = &mut sets[watch.propagator as usize];
            slots[end & (slots.len() - 1)] = watch.propagator;
            end = end.wrapping_add(usize::from(wanted & (*modified == 0)));
            *modified |= u64::from(wanted) << (watch.bit % 64);
        }
        *tail = end;
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<u32> {
        let ring = self.rings.iter_mut().find(|ring| ring.head != ring.tail)?;
        let propagator = ring.slots[ring.head & (ring.slots.len() - 1)];
        ring.head = ring.head.wrapping_add(1);
        Some(propagator)
    }

    #[inline]
    pub fn clear(&mut self) {
        for ring in &mut self.rings {
            while ring.head != ring.tail {
                self.modified[ring.slots[ring.head & (ring.slots.len() - 1)] as usize] = 0;
                ring.head = ring.head.wrapping_add(1);
            }
        }
    }
}
