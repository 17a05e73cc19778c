//! Which kind of neighbourhood comes next, and how large. Those that pay get more turns.

use rand_chacha::ChaCha8Rng;

use super::shapes::Shape;

/// What an arm's record is worth after each improvement that any arm makes.
const MEMORY: f64 = 0.97;

/// An arm is taken to have made this many improvements at the common rate, beside its own.
const PRIOR: f64 = 0.3;

/// The power of its rate that an arm's work follows, and what is left of that if it is loose.
const GREED: f64 = 1.5;
const LOOSE: f64 = 0.1;

/// The part of a group that the first neighbourhood frees.
const FIRST_SHARE: f64 = 0.15;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Kind {
    pub group: usize,
    pub shape: Shape,
    /// Whether times keep their order and not their values.
    pub keeps_order: bool,
    pub is_linear: bool,
}

pub(super) struct Arm {
    pub kind: Kind,
    /// The logarithm of the odds that a variable is free.
    odds: f64,
    turns: u32,
    /// A running mean of the work of one turn.
    price: f64,
    gain: f64,
    spent: f64,
    /// Whether even the fewest free variables left too much to search.
    is_loose: bool,
}

impl Arm {
    pub fn share(&self) -> f64 {
        1.0 / (1.0 + (-self.odds).exp())
    }
}

#[derive(Default)]
pub(super) struct Arms(pub Vec<Arm>);

impl Arms {
    pub fn add(&mut self, kind: Kind) {
        let odds = (FIRST_SHARE / (1.0 - FIRST_SHARE)).ln();
        self.0.push(Arm {
            kind,
            odds,
            turns: 0,
            price: 0.0,
            gain: 0.0,
            spent: 0.0,
            is_loose: false,
        });
    }

    /// Work goes to each arm as a power of its rate of improvements.
    pub fn choose(&self, rng: &mut ChaCha8Rng) -> usize {
        let total = |part: fn(&Arm) -> f64| self.0.iter().map(part).sum::<f64>();
        let work_per_gain = (total(|arm| arm.spent) + 1.0) / (total(|arm| arm.gain) + 1.0);
        let usual_price =
            (total(|arm| arm.price) + 1.0) / (total(|arm| f64::from(arm.turns.min(1))) + 1.0);
        let weight = |arm: &Arm| {
            let rate = (arm.gain + PRIOR) / (arm.spent / work_per_gain + PRIOR);
            (if arm.is_loose { LOOSE } else { 1.0 }) * rate.powf(GREED)
                / if arm.turns == 0 { usual_price } else { arm.price + 1.0 }
        };
        super::draw(&self.0.iter().map(weight).collect::<Vec<_>>(), rng)
    }

    /// A neighbourhood that was searched to its end was too small, and any other too large. `size`
    /// is that of the arm's group.
    pub fn record(&mut self, (at, size): (usize, usize), is_exhausted: bool, gain: f64, work: u64) {
        if gain > 0.0 {
            self.0
                .iter_mut()
                .for_each(|arm| (arm.gain, arm.spent) = (MEMORY * arm.gain, MEMORY * arm.spent));
        }
        let arm = &mut self.0[at];
        arm.turns += 1;
        let step = (0.8 / f64::from(arm.turns).sqrt()).max(0.08);
        let change = if is_exhausted { step } else { -step };
        arm.odds = (arm.odds + change).clamp(-9.0, 6.0);
        arm.price += (work as f64 - arm.price) / f64::from(arm.turns.min(8));
        (arm.gain, arm.spent) = (arm.gain + gain, arm.spent + work as f64);
        let kind = arm.kind;
        arm.is_loose = !is_exhausted && arm.share() * (size as f64) < 2.0;
        // Those that have had few turns learn their size from the others.
        for arm in self
            .0
            .iter_mut()
            .filter(|arm| arm.kind != kind && Kind { shape: kind.shape, ..arm.kind } == kind)
        {
            arm.odds = (arm.odds + change / f64::from(2 + arm.turns * arm.turns)).clamp(-9.0, 6.0);
        }
    }
}
