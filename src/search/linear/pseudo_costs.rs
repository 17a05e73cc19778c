//! Branching on the fractional column whose two sides have raised the cost most (Bénichou and
//! others, 1971).

/// A running mean of the rise of the cost for each unit that a column was moved.
#[derive(Clone, Copy, Default)]
struct Mean {
    value: f64,
    count: u32,
}

impl Mean {
    fn add(&mut self, sample: f64) {
        self.count = MEMORY.min(self.count + 1);
        self.value += (sample - self.value) / f64::from(self.count);
    }
}

const MEMORY: u32 = 50;

/// A branch whose effect is not known yet.
#[derive(Clone, Copy)]
pub(super) struct Trial {
    pub column: u32,
    pub is_up: bool,
    pub distance: f64,
    pub objective: f64,
}

#[derive(Clone)]
pub(super) struct PseudoCosts {
    /// Downwards and upwards, for each column and for all.
    own: Vec<[Mean; 2]>,
    common: [Mean; 2],
    pub trial: Option<Trial>,
}

impl PseudoCosts {
    pub fn new(columns: usize) -> Self {
        PseudoCosts {
            own: vec![Default::default(); columns],
            common: Default::default(),
            trial: None,
        }
    }

    /// The last branch has led to this cost.
    pub fn conclude(&mut self, reached: f64) {
        let Some(Trial { column, is_up, distance, objective }) = self.trial.take() else { return };
        let rise = (reached - objective).max(0.0) / distance.max(1e-3);
        self.own[column as usize][usize::from(is_up)].add(rise);
        self.common[usize::from(is_up)].add(rise);
    }

    /// The rises that are expected downwards and upwards, for a value with this fractional part.
    pub fn rises(&self, column: u32, fraction: f64) -> [f64; 2] {
        [(0, fraction), (1, 1.0 - fraction)].map(|(side, distance)| {
            let (own, common) = (self.own[column as usize][side], self.common[side].value + 1e-6);
            distance * if own.count == 0 { common } else { own.value + 0.01 * common }
        })
    }
}
