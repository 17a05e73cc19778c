//! The model on its way to a network: tightened domains, and a graph for each relation.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::bounded_sum::BoundedSum;
use super::quantities::Pick;
use super::segments;
use super::small_tables::SmallTable;
use crate::diagram::Graph;
use crate::domain::Domain;
use crate::engine::{Event, Priority, Propagator, Store};
use crate::interruption::checkpoint;
use crate::model::{Model, Pool, Var};
use crate::options::{Filter, Options, Search};
use crate::propagator::Term;
use crate::thresholds::Thresholds;

/// For each priority, how many variables a propagator handles in a unit of work.
const WATCHES_PER_WORK: [usize; 3] = [16, 10, 1];

/// A graph, and the constraints that use it.
pub(super) struct SharedRelation {
    pub graph: Arc<Graph>,
    /// Whether the user listed its tuples one by one.
    pub listed: bool,
    pub uses: Vec<Use>,
}

pub(super) struct Use {
    /// Distinct variables, one for each level.
    pub scope: Vec<Var>,
    /// The model's constraint that this stands for, alone or with others.
    pub origin: usize,
}

/// A propagator that is made once the store exists.
pub(super) struct Recipe {
    pub priority: Priority,
    pub watches: Vec<(Var, Event)>,
    /// The first so many watched variables can swap their values.
    pub alike: usize,
    /// What a revision costs beyond the usual for its priority.
    pub work: usize,
    pub make: Box<Make>,
}

type Make = dyn FnOnce(&mut Store) -> Box<dyn Propagator> + Send;

type LevelValues = Arc<[Arc<Domain>]>;

pub(super) struct Plan {
    /// The model's variables, then helpers.
    pub domains: Vec<Arc<Domain>>,
    /// What each variable started with.
    pub declared: Vec<Arc<Domain>>,
    pub relations: Vec<SharedRelation>,
    /// The relations that get no graph, since there are very many.
    pub small_tables: Vec<SmallTable>,
    /// Linear constraints that are left to bounds reasoning, each with its origin.
    pub sums: Vec<(BoundedSum, usize)>,
    pub recipes: Vec<Recipe>,
    /// Each clause is its 0/1 variables with the value that satisfies it, and whether it ends there.
    pub clauses: Vec<(Var, bool, bool)>,
    /// Lists of terms that each take all of some values, for clauses to say so.
    pub permutations: Vec<(Vec<Term>, Domain)>,
    /// The `element` constraints that wait until it is known how their variables are read.
    pub picks: Vec<Pick>,
    /// Whether the network is for the learning search, which alone has clauses.
    pub learns: bool,
    /// Helper variables worth branching on. Each is a function of the model's variables.
    pub choices: Vec<Var>,
    /// The helpers that are not functions of the model's variables.
    pub loose: Vec<Var>,
    /// Whether there is known to be no solution. Domains stay non-empty all the same.
    pub refuted: bool,
    /// The model's constraint that is being compiled.
    pub origin: usize,
    pub thresholds: Thresholds,
    /// Whether to tabulate all that is small enough, even where a propagator would be faster.
    pub prefers_tables: bool,
    /// Whether the plan is for counting.
    pub is_query: bool,
    cuts_long_diagrams: bool,
    /// For each graph's address, its place in `relations` and the values on each of its levels.
    known: FxHashMap<usize, (usize, LevelValues)>,
    graphs: Pool<Graph>,
    domain_pool: Pool<Domain>,
}

impl Plan {
    pub fn new(model: &Model, options: &Options) -> Self {
        let mut plan = Plan {
            domains: Vec::new(),
            declared: Vec::new(),
            relations: Vec::new(),
            small_tables: Vec::new(),
            sums: Vec::new(),
            recipes: Vec::new(),
            clauses: Vec::new(),
            permutations: Vec::new(),
            picks: Vec::new(),
            learns: options.search == Search::Learn,
            choices: Vec::new(),
            loose: Vec::new(),
            refuted: false,
            origin: 0,
            thresholds: options.thresholds,
            // These searches promise trees that only arc consistency gives.
            prefers_tables: options.is_query
                || matches!(options.search, Search::DomMin | Search::Paper),
            is_query: options.is_query,
            // The paper's search must make the same revisions with every filter.
            cuts_long_diagrams: options.filter == Filter::Mddf && options.search != Search::Paper,
            known: FxHashMap::default(),
            graphs: Pool::default(),
            domain_pool: Pool::default(),
        };
        for domain in model.domains() {
            plan.add_variable(domain);
        }
        plan
    }

    pub fn domain(&self, var: Var) -> &Arc<Domain> {
        &self.domains[var.index()]
    }

    pub fn bounds(&self, var: Var) -> (i64, i64) {
        self.domain(var).bounds().unwrap_or_default()
    }

    /// The variable's value, if it has only one.
    pub fn constant(&self, var: Var) -> Option<i64> {
        let (low, high) = self.bounds(var);
        (low == high).then_some(low)
    }

    pub fn is_boolean(&self, var: Var) -> bool {
        self.bounds(var) == (0, 1)
    }

    /// Requires one of some 0/1 variables to have its value.
    pub fn add_clause(&mut self, literals: impl IntoIterator<Item = (Var, bool)>) {
        let start = self.clauses.len();
        self.clauses.extend(literals.into_iter().map(|(var, value)| (var, value, false)));
        checkpoint(self.clauses.len() - start);
        match self.clauses[start..].last_mut() {
            Some(last) => last.2 = true,
            None => self.refuted = true,
        }
    }

    /// Adds a propagator. `make` sees the store with the domains as the plan leaves them.
    pub fn propagate<P: Propagator + 'static>(
        &mut self,
        priority: Priority,
        watches: Vec<(Var, Event)>,
        make: impl FnOnce(&mut Store) -> P + Send + 'static,
    ) {
        checkpoint(watches.len());
        let make = Box::new(|store: &mut Store| Box::new(make(store)) as Box<dyn Propagator>);
        let work = watches.len() / WATCHES_PER_WORK[priority as usize];
        self.recipes.push(Recipe { priority, watches, alike: 0, work, make });
    }

    /// Says that the last propagator watches these terms first, and does not mind their order.
    pub fn mark_alike(&mut self, terms: &[Term]) {
        let is_uniform = terms.iter().all(|term| term.offset == terms[0].offset);
        if let Some(recipe) = self.recipes.last_mut().filter(|_| is_uniform) {
            recipe.alike = terms.len();
        }
    }

    pub fn add_variable(&mut self, domain: &Arc<Domain>) -> Var {
        checkpoint(1);
        self.refuted |= domain.is_empty();
        let domain = match domain.is_empty() {
            true => self.share(Domain::from([0])),
            false => self.domain_pool.share(domain),
        };
        self.declared.push(Arc::clone(&domain));
        self.domains.push(domain);
        Var::new(self.domains.len() - 1)
    }

    /// Equal domains share their allocation, so their addresses serve as keys.
    fn share(&mut self, domain: Domain) -> Arc<Domain> {
        self.domain_pool.share(&Arc::new(domain))
    }

    pub fn restrict(&mut self, var: Var, values: &Domain) {
        checkpoint(values.spans().len());
        if std::ptr::eq(&**self.domain(var), values) {
            return;
        }
        let narrower = self.domain(var).intersection(values);
        if narrower.is_empty() {
            self.refuted = true;
        } else if narrower != **self.domain(var) {
            self.domains[var.index()] = self.share(narrower);
        }
    }

    /// The plan's copy of a graph, which is what `relate` takes.
    pub fn intern(&mut self, graph: impl Into<Arc<Graph>>) -> Arc<Graph> {
        self.graphs.share(&graph.into())
    }

    /// Requires distinct variables to follow a path of the graph, and removes the values that
    /// are on no arc.
    pub fn relate(&mut self, scope: Vec<Var>, graph: &Arc<Graph>, listed: bool) {
        if graph.is_empty() {
            self.refuted = true;
        } else if let [var] = scope[..] {
            self.restrict(var, &graph.levels()[0].values());
        } else if let Some(ends) = segments::ends(graph, self.cuts_long_diagrams) {
            self.relate_in_segments(&scope, graph, &ends);
        } else if !scope.is_empty() {
            self.relate_whole(scope, graph, listed);
        }
    }

    fn relate_whole(&mut self, scope: Vec<Var>, graph: &Arc<Graph>, listed: bool) {
        let (position, values) = self.register(graph, listed);
        scope.iter().zip(&*values).for_each(|(&var, values)| self.restrict(var, values));
        self.relations[position].uses.push(Use { scope, origin: self.origin });
    }

    fn register(&mut self, graph: &Arc<Graph>, listed: bool) -> (usize, LevelValues) {
        let address = Arc::as_ptr(graph) as usize;
        if !self.known.contains_key(&address) {
            let values = graph.levels().iter().map(|level| self.share(level.values())).collect();
            self.known.insert(address, (self.relations.len(), values));
            self.relations.push(SharedRelation {
                graph: Arc::clone(graph),
                listed,
                uses: Vec::new(),
            });
        }
        self.known[&address].clone()
    }

    /// Cuts a graph into a chain, with a helper variable for the node at each cut. A chain has no
    /// cycle, so arc consistency on its links is arc consistency on the whole.
    fn relate_in_segments(&mut self, scope: &[Var], graph: &Graph, ends: &[usize]) {
        let (mut entry, is_loose) = (None, !graph.is_deterministic());
        for levels in [0].iter().chain(ends).zip(ends).map(|(&start, &end)| start..end) {
            let exit = (levels.end < scope.len()).then(|| {
                self.add_variable(&Arc::new(Domain::from(0..graph.width(levels.end) as i64)))
            });
            let link = entry.into_iter().chain(scope[levels.clone()].iter().copied()).chain(exit);
            let segment = self.intern(graph.segment(levels));
            self.relate_whole(link.collect(), &segment, false);
            self.loose.extend(exit.filter(|_| is_loose));
            entry = exit;
        }
    }

    /// Lets go of the copies kept for sharing, so that each graph is freed once it is compiled.
    pub fn close(&mut self) {
        self.known.clear();
        self.graphs = Pool::default();
    }

    /// For each column, the values of any variable that stands there.
    pub fn column_domains<'a>(
        &self,
        arity: usize,
        scopes: impl Iterator<Item = &'a [Var]> + Clone,
    ) -> Vec<Arc<Domain>> {
        let column = |column: usize| {
            let mut domains: Vec<_> = scopes.clone().map(|s| self.domain(s[column])).collect();
            domains.dedup_by_key(|domain| Arc::as_ptr(domain));
            domains.sort_unstable_by_key(|domain| Arc::as_ptr(domain));
            domains.dedup_by_key(|domain| Arc::as_ptr(domain));
            match domains[..] {
                [only] => Arc::clone(only),
                _ => Arc::new(Domain::from_spans(domains.iter().flat_map(|d| d.spans()).copied())),
            }
        };
        (0..arity).map(column).collect()
    }
}

/// The distinct variables of a list, and for each position the first that has the same variable.
pub(super) fn distinct(list: &[Var]) -> (Vec<Var>, Vec<usize>) {
    let mut seen = FxHashMap::default();
    let first: Vec<_> = (0..list.len()).map(|at| *seen.entry(list[at]).or_insert(at)).collect();
    ((0..list.len()).filter(|&at| first[at] == at).map(|at| list[at]).collect(), first)
}

pub(super) fn borrowed(domains: &[Arc<Domain>]) -> Vec<&Domain> {
    domains.iter().map(Arc::as_ref).collect()
}
