//! The methods, and what part of a round each one's record earns it.

/// What a method weighs at least, and what it gains while it makes progress. The tree and the
/// learning search start with 1 together.
const COMPONENTS: (f64, f64) = (0.1, 1.0);
const RELAXATION: (f64, f64) = (0.01, 0.25);
const CORES: (f64, f64) = (0.02, 0.3);
const LOCAL: (f64, f64) = (0.05, 0.3);
const NEIGHBOURHOODS: (f64, f64) = (0.2, 0.7);

/// On tables alone, the tree is hard to beat to a first solution.
const LOCAL_ON_RELATIONS: f64 = 0.01;

/// What a search from the goal of a plan weighs, until there is a solution.
const REGRESSION: f64 = 1.0;

/// What the method that improves the cost fastest gains.
const FASTEST: f64 = 1.5;

/// What a relaxation gains if its bound has met the cost, and the cores. That falls as a high power
/// of the closure, since a search has to close the rest by branching.
const TIGHT_RELAXATION: (f64, i32) = (2.5, 8);
const TIGHT_CORES: (f64, i32) = (0.3, 6);

/// A relaxation gains only a part of that if the other has the better bound or a plain search has
/// as good a one, or if its conflicts are deeper than some level.
const OUTDONE: f64 = 0.15;
const DEEP: (f64, f64) = (0.6, 20.0);

/// The most that the linear program's lead in closure takes from the tree and the learning search.
const MOST_LEAD: f64 = 0.9;

/// Shallow conflicts promise a short proof. From the first mean depth down to the second, the
/// learning search comes to weigh so many times as much.
const SHALLOW: (f64, f64) = (24.0, 12.0);
const WHEN_SHALLOW: f64 = 5.0;

/// After this many of the shortest rounds, a proof has become less likely than a better solution.
/// Local search and neighbourhoods then gain up to so much.
const MATURITY: u64 = 300;
const MATURE: (f64, f64) = (0.1, 0.3);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::search) enum Turn {
    Tree,
    Learning,
    Components,
    Lagrangian,
    Linear,
    Cores,
    Local,
    Neighbourhoods,
    Regression,
}

impl Turn {
    pub const ALL: [Turn; 9] = [
        Turn::Tree,
        Turn::Learning,
        Turn::Components,
        Turn::Lagrangian,
        Turn::Linear,
        Turn::Cores,
        Turn::Local,
        Turn::Neighbourhoods,
        Turn::Regression,
    ];

    pub(super) fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Account {
    /// The work that it has done, and the work at which its turn ends.
    pub done: u64,
    pub due: u64,
    /// What it had done when its bound last made progress, and when it last improved the cost.
    pub rewarded: u64,
    pub improved: u64,
    /// By how much it has lately improved the cost, and with what work.
    pub gain: f64,
    pub effort: f64,
    /// The bound that it has proved, and that which it had when it last made progress.
    pub bound: Option<i64>,
    pub rewarded_bound: Option<i64>,
    /// What its weight is multiplied by on this thread. It is 0 once it is out.
    pub factor: f64,
}

pub(super) struct Standings<'a> {
    pub accounts: &'a [Account; Turn::ALL.len()],
    /// For each method, the part of the way from the trivial bound to the cost that its bound has come.
    pub closures: [f64; Turn::ALL.len()],
    pub learning_share: f64,
    /// The recent depth of the conflicts, with the linear program and without, if there were any.
    pub linear_depth: f64,
    pub learning_depth: Option<f64>,
    /// The work of the shortest round, and of all so far.
    pub shortest: u64,
    pub total: u64,
    pub has_solution: bool,
    pub is_relational: bool,
}

impl Standings<'_> {
    /// 1 for a method that has just made progress, and less as its work since then outgrows its
    /// work before. Each starts with some credit.
    fn freshness(&self, account: &Account, since: u64) -> f64 {
        ((since + self.shortest) as f64 / (account.done + self.shortest) as f64).powi(2)
    }

    /// How fast a method has lately improved the cost, as a part of how fast the fastest has.
    fn speed(&self, account: &Account) -> f64 {
        let rate = |it: &Account| it.gain / (it.effort + self.shortest as f64 / 4.0);
        rate(account) / self.accounts.iter().map(rate).fold(f64::MIN_POSITIVE, f64::max)
    }

    /// What is left to the searches without a linear program, once that has a good bound which they
    /// are far from.
    fn beside_linear(&self) -> f64 {
        let linear = self.closures[Turn::Linear as usize];
        1.0 - (linear - self.plain_closure()).clamp(0.0, MOST_LEAD) * linear.powi(4)
    }

    /// The better closure of the tree and the learning search. The tree's may come from best paths.
    fn plain_closure(&self) -> f64 {
        self.closures[Turn::Tree as usize].max(self.closures[Turn::Learning as usize])
    }

    fn for_shallow_conflicts(&self) -> f64 {
        let part = |depth: f64| ((SHALLOW.0 - depth) / (SHALLOW.0 - SHALLOW.1)).clamp(0.0, 1.0);
        1.0 + (WHEN_SHALLOW - 1.0) * self.learning_depth.map_or(0.0, part)
    }

    pub fn weight(&self, turn: Turn) -> f64 {
        let (account, closure) = (&self.accounts[turn as usize], self.closures[turn as usize]);
        let [rising, improving] =
            [account.rewarded, account.improved].map(|it| self.freshness(account, it));
        let graded = |(least, gain): (f64, f64), progress: f64| least + gain * progress;
        let tight = |(gain, power): (f64, i32)| gain * closure.powi(power);
        let against = |rival: Turn| {
            let is_outdone =
                self.closures[rival as usize] > closure || self.plain_closure() >= closure;
            if is_outdone { OUTDONE } else { 1.0 }
        };
        let age = f64::from(self.has_solution) * self.total as f64
            / (self.total + MATURITY * self.shortest) as f64;
        let base = match turn {
            Turn::Tree => (1.0 - self.learning_share) * self.beside_linear(),
            Turn::Learning => {
                self.learning_share * self.beside_linear() * self.for_shallow_conflicts()
            }
            Turn::Components => graded(COMPONENTS, rising),
            Turn::Lagrangian => {
                graded(RELAXATION, rising) + tight(TIGHT_RELAXATION) * against(Turn::Linear)
            }
            Turn::Linear => {
                let depth = if self.linear_depth > DEEP.1 { DEEP.0 } else { 1.0 };
                graded(RELAXATION, rising)
                    + tight(TIGHT_RELAXATION) * against(Turn::Lagrangian) * depth
            }
            Turn::Cores => graded(CORES, rising) + tight(TIGHT_CORES),
            Turn::Local if self.is_relational && !self.has_solution => LOCAL_ON_RELATIONS,
            Turn::Local => graded(LOCAL, improving) + MATURE.0 * age,
            Turn::Neighbourhoods if !self.has_solution => return 0.0,
            Turn::Neighbourhoods => graded(NEIGHBOURHOODS, improving) + MATURE.1 * age,
            Turn::Regression if self.has_solution => return 0.0,
            Turn::Regression => REGRESSION,
        };
        (base + FASTEST * improving * self.speed(account)) * account.factor
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tree_and_learning(learning_depth: Option<f64>, linear_closure: f64) -> [f64; 2] {
        let standings = Standings {
            accounts: &[Account { factor: 1.0, ..Account::default() }; Turn::ALL.len()],
            closures: Turn::ALL.map(|it| if it == Turn::Linear { linear_closure } else { 0.0 }),
            learning_share: 0.5,
            linear_depth: 0.0,
            learning_depth,
            shortest: 1,
            total: 1,
            has_solution: true,
            is_relational: false,
        };
        [Turn::Tree, Turn::Learning].map(|turn| standings.weight(turn))
    }

    #[test]
    fn shallow_conflicts_earn_the_learning_search_more() {
        let weights =
            [None, Some(50.0), Some(18.0), Some(3.0)].map(|it| tree_and_learning(it, 0.0));
        assert_eq!(weights, [[0.5, 0.5], [0.5, 0.5], [0.5, 1.5], [0.5, 2.5]]);
    }

    #[test]
    fn a_tight_linear_program_leaves_the_other_searches_a_little() {
        assert!(tree_and_learning(None, 0.5).iter().all(|&weight| weight > 0.45));
        assert!(tree_and_learning(None, 1.0).iter().all(|weight| (0.01..0.1).contains(weight)));
    }
}
