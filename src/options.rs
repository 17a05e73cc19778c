//! How to solve: the filter, the search and the limits.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use crate::error::Error;
use crate::filter::InstructionSet;
use crate::limits::MAX_THREADS;
use crate::model::{Model, Var};
use crate::monitor::Monitor;
use crate::thresholds::Thresholds;

/// Defines an enumeration whose variants have a name on the command line. The first is the default.
macro_rules! named {
    ($(#[$doc:meta])* $type:ident $noun:literal { $($(#[$each:meta])* $variant:ident $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $type {
            $($(#[$each])* $variant,)*
        }

        impl $type {
            pub(crate) const ALL: &[$type] = &[$($type::$variant),*];

            /// The names that [`str::parse`] accepts.
            pub fn names() -> impl Iterator<Item = &'static str> + Clone {
                $type::ALL.iter().map(|each| each.name())
            }

            pub(crate) fn name(self) -> &'static str {
                match self {
                    $($type::$variant => $name,)*
                }
            }
        }

        impl Default for $type {
            fn default() -> Self {
                $type::ALL[0]
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.name())
            }
        }

        impl FromStr for $type {
            type Err = Error;

            fn from_str(name: &str) -> Result<Self, Error> {
                $type::ALL.iter().copied().find(|each| each.name() == name).ok_or_else(|| {
                    let known = $type::names().collect::<Vec<_>>().join(", ");
                    Error::invalid(format!("unknown {} `{name}`, expected one of {known}", $noun))
                })
            }
        }
    };
}

named! {
    /// The algorithm for tables, diagrams and automata over more than two variables. All of them
    /// keep arc consistency, so the choice changes the speed and not the answers.
    Filter "filter" {
        /// A choice for each relation, from its shape.
        Auto "auto",
        /// Filtering of a persistent diagram.
        Mddf "mddf",
        /// Search in a fixed diagram, with a set of dead nodes.
        Mddc "mddc",
        /// Simple tabular reduction.
        Str2 "str2",
        /// Compact-Table: a bitset of the valid rows.
        Ct "ct",
        /// Bit layers: a bitset of the live nodes of each level.
        Layers "layers",
    }
}

named! {
    /// The order in which the search tree is explored.
    Search "search" {
        /// Whatever answers fastest.
        Auto "auto",
        /// The search of the MDDF paper: dom/wdeg, greatest value first, seeded ties, restarts
        /// and a first-in, first-out queue. Every filter makes the same revisions.
        Paper "paper",
        /// Smallest domain and least value first, with no restart and no inference beyond each
        /// constraint's own. Every arc-consistent solver walks this tree.
        DomMin "dom-min",
        /// What the annotations of a FlatZinc model ask for, or `Auto` if there is none.
        Annotated "annotated",
        /// The search that learns a clause from each failure, alone. `Auto` and `Annotated` share
        /// their work with it where that pays.
        Learn "learn",
    }
}

/// The settings of a run.
///
/// ```
/// use std::time::Duration;
/// use mddf::{Filter, Options};
///
/// let options = Options::default().filter(Filter::Mddf).time_limit(Duration::from_secs(10));
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) filter: Filter,
    pub(crate) search: Search,
    pub(crate) seed: u64,
    /// `None` is one thread.
    pub(crate) threads: Option<usize>,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) fail_limit: Option<u64>,
    pub(crate) gap: Option<f64>,
    pub(crate) hint: Arc<[(Var, i64)]>,
    pub(crate) monitor: Option<Monitor>,
    pub(crate) instructions: InstructionSet,
    /// Counting sees into a table, but not into a propagator.
    pub(crate) is_query: bool,
    pub(crate) thresholds: Thresholds,
    pub(crate) variant: Variant,
    pub(crate) left_out: LeftOut,
    /// Values of the first variables in some solution, which a debug build lets no clause exclude.
    #[cfg(debug_assertions)]
    pub(crate) known_solution: Option<Arc<[i64]>>,
}

/// The methods of the portfolio that are not to run, so that what each adds can be measured. The
/// variable `MDDF_WITHOUT` names them.
#[derive(Clone, Debug)]
pub(crate) struct LeftOut(pub String);

impl Default for LeftOut {
    fn default() -> Self {
        LeftOut(std::env::var("MDDF_WITHOUT").unwrap_or_default())
    }
}

impl LeftOut {
    pub fn has(&self, method: &str) -> bool {
        self.0.split(',').any(|name| name.trim() == method)
    }
}

/// Departures from the usual filters, which the paper's experiments compare.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Variant {
    /// STR2 lists single tuples. MDDC and MDDF have no summaries, row lists or reordering.
    pub is_basic: bool,
    /// Basic MDDF merges the nodes that filtering makes equal.
    pub merges_nodes: bool,
    /// Each constraint has its own copy of its relation.
    pub is_unshared: bool,
    pub keeps_order: bool,
}

impl Options {
    /// Chooses the filter.
    pub fn filter(self, filter: Filter) -> Self {
        Options { filter, ..self }
    }

    /// Chooses the search.
    pub fn search(self, search: Search) -> Self {
        Options { search, ..self }
    }

    /// Seeds the random choices. One seed and one thread always give the same run.
    pub fn seed(self, seed: u64) -> Self {
        Options { seed, ..self }
    }

    /// Searches on this many threads, up to 1,024. 0 is one for each core.
    ///
    /// The solutions and the optimum stay the same, but their order can change from run to run.
    pub fn threads(self, threads: usize) -> Self {
        Options { threads: Some(threads), ..self }
    }

    pub(crate) fn thread_count(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.threads.map_or(1, |asked| if asked == 0 { cores() } else { asked }).min(MAX_THREADS)
    }

    /// Stops compiling or searching this long after the solver was asked for.
    pub fn time_limit(self, limit: Duration) -> Self {
        Options { time_limit: Some(limit), ..self }
    }

    /// Stops the search at this many failures.
    pub fn fail_limit(self, limit: u64) -> Self {
        Options { fail_limit: Some(limit), ..self }
    }

    /// Stops once the [gap](crate::Statistics::gap) is at most this, such as 0.01 for 1 %.
    pub fn gap(self, gap: f64) -> Self {
        Options { gap: Some(gap), ..self }
    }

    /// Values to try first, for some or all of the variables, such as those of yesterday's roster.
    ///
    /// It is only advice: a value that leads to no solution is given up. The searches `Paper` and
    /// `DomMin` take none.
    pub fn hint(self, values: impl IntoIterator<Item = (Var, i64)>) -> Self {
        Options { hint: values.into_iter().collect(), ..self }
    }

    /// The hint, then the model's own.
    pub(crate) fn hint_for<'a>(&'a self, model: &'a Model) -> impl Iterator<Item = (Var, i64)> {
        let all = self.hint.iter().chain(model.warm_start()).copied();
        all.filter(|&(var, value)| model.domain(var).contains(value))
    }

    pub(crate) fn validate(&self, model: &Model) -> Result<(), Error> {
        if self.gap.is_some_and(|gap| gap.is_nan() || gap < 0.0) {
            return Err(Error::invalid("the gap must be 0 or more"));
        }
        model.expect_own(self.hint.iter().map(|pair| pair.0))
    }

    /// Lets another thread watch and stop the search.
    pub fn monitor(self, monitor: &Monitor) -> Self {
        Options { monitor: Some(monitor.clone()), ..self }
    }
}
