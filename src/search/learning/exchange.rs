//! The facts and the short clauses that learning searches pass on. Their networks are copies of one, so a
//! literal means the same in all.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use crate::engine::Literal;

/// A clause is passed on if its glue is at most this, or its length.
const MAX_GLUE: u16 = 3;
const SHORT: usize = 8;
const MAX_LENGTH: usize = 60;

/// A search that falls further behind misses the oldest.
const CAPACITY: usize = 1 << 15;

#[derive(Clone)]
pub(super) struct Shared {
    pub literals: Arc<[Literal]>,
    pub glue: u16,
    sender: usize,
}

#[derive(Default)]
pub(in crate::search) struct Exchange {
    /// How many have been dropped, and the rest.
    clauses: Mutex<(usize, VecDeque<Shared>)>,
}

/// One search's end.
pub(in crate::search) struct Mailbox {
    exchange: Arc<Exchange>,
    /// Tells the searches apart.
    rank: usize,
    read: usize,
}

impl Mailbox {
    pub fn new(exchange: &Arc<Exchange>, rank: usize) -> Self {
        Mailbox { exchange: Arc::clone(exchange), rank, read: 0 }
    }

    pub(super) fn offer(&self, literals: &[Literal], glue: u16) {
        if literals.len() <= if glue <= MAX_GLUE { MAX_LENGTH } else { SHORT } {
            let shared = Shared { literals: literals.into(), glue, sender: self.rank };
            let (dropped, clauses) =
                &mut *self.exchange.clauses.lock().unwrap_or_else(PoisonError::into_inner);
            *dropped += usize::from(clauses.len() == CAPACITY && clauses.pop_front().is_some());
            clauses.push_back(shared);
        }
    }

    /// What the others have sent since the last call.
    pub(super) fn collect(&mut self) -> Vec<Shared> {
        let (dropped, clauses) =
            &*self.exchange.clauses.lock().unwrap_or_else(PoisonError::into_inner);
        let unread =
            std::mem::replace(&mut self.read, dropped + clauses.len()).saturating_sub(*dropped);
        clauses.range(unread..).filter(|shared| shared.sender != self.rank).cloned().collect()
    }
}
