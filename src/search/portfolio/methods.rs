//! A thread's methods other than the tree. Each is set up when its first turn comes, and all but
//! the local search have a learning search of their own.

use super::problem::Problem;
use super::turns::{Turns, unexplained_work};
use super::weights::Turn;
use crate::compile::Compiled;
use crate::error::{ErrorKind, Result};
use crate::model::{Checker, Model, Solution, Var};
use crate::monitor::Statistics;
use crate::options::Search;
use crate::search::bounding::{Components, Cores, Lagrangian, Linear};
use crate::search::improving::{LocalSearch, Neighbourhoods, backward_order};
use crate::search::learning::{Learner, Mailbox, Recent};
use crate::search::limits::Halt;
use crate::search::linear::LinearBound;
use crate::search::method::{Method, Plain};
use crate::search::progress::{Progress, checked};

/// The runs in which the learning search follows a hint first.
const HINTED_RUNS: u32 = 8;

/// Neighbourhoods get the linear program once its bound has come this part of the way to the cost.
const TRUSTED_CLOSURE: f64 = 0.7;

enum Runner {
    Learning(Box<Learner>, Box<dyn Method>),
    Local(Box<LocalSearch>),
}

pub(in crate::search) struct Methods {
    thread: usize,
    /// Each with the bound that it last heard of.
    runners: [Option<(Runner, i64)>; Turn::ALL.len()],
    /// The counts of those that have gone.
    retired: Statistics,
}

impl Methods {
    pub fn new(thread: usize) -> Self {
        Methods { thread, runners: Default::default(), retired: Statistics::default() }
    }

    fn learner(&self, turn: Turn) -> Option<&Learner> {
        match &self.runners[turn as usize] {
            Some((Runner::Learning(learner, _), _)) => Some(learner),
            _ => None,
        }
    }

    /// The statistics without the time.
    pub fn counts(&self) -> Statistics {
        let learners = Turn::ALL.into_iter().filter_map(|turn| self.learner(turn));
        learners.map(Learner::counts).fold(self.retired, Statistics::plus)
    }

    /// How the clauses of the learning search have lately been.
    pub fn recent(&self) -> Option<Recent> {
        self.learner(Turn::Learning).map(|learner| learner.recent)
    }

    /// Runs the current method for a short stretch, and passes the turn on if that is over.
    pub fn advance(
        &mut self,
        model: &Model,
        problem: &Problem,
        turns: &mut Turns,
        checker: &mut Checker,
    ) -> Result<Progress> {
        let turn = turns.current;
        let Some((runner, known)) = &mut self.runners[turn as usize] else {
            return self.start(model, problem, turns);
        };
        let news = problem.best_under(*known);
        *known = news.as_ref().map_or(*known, |best| best.1);
        let (halt, solution) = match runner {
            Runner::Learning(learner, method) => {
                news.into_iter().for_each(|(values, bound)| method.follow(&values, bound, learner));
                if turns.trusts_linear {
                    method.trust_linear();
                }
                let before = learner.network.work();
                learner.limits.yield_at = before.saturating_add(turns.left());
                let halt = method.advance(learner);
                turns.count(learner.network.work() - before);
                turns.note_bound(halt, method.own_bound(learner));
                if halt == Halt::Yield {
                    turns.note_node(&learner.network.store);
                }
                problem.note_least_cost(learner.least_cost);
                let values = (halt == Halt::Solution)
                    .then(|| learner.solution[..model.variables().len()].to_vec());
                (
                    halt,
                    values
                        .map(|values| checked(values, learner.bound, model, checker))
                        .transpose()?,
                )
            }
            Runner::Local(search) => {
                if let Some((values, bound)) = news {
                    search.move_to(model.variables().zip(values.iter().copied()));
                    search.require_cost(bound);
                }
                let before = search.work();
                let halt = search.advance(before.saturating_add(turns.left()));
                turns.count(search.work() - before);
                match (halt == Halt::Solution).then(|| search.accept(model, checker)) {
                    Some(None) => (Halt::Break, None),
                    solution => (halt, solution.flatten()),
                }
            }
        };
        if let Some(cost) = solution.as_ref().and_then(Solution::cost) {
            *known = cost * model.cost_sign() - 1;
        }
        match halt {
            Halt::Exhausted => return Ok(Progress::Exhausted),
            Halt::Limit => return Ok(Progress::Stopped),
            Halt::Yield => self.end_turn(turns),
            Halt::Break => self.retire(turns),
            // These are for a first solution. Local search would only find the same one again.
            Halt::Solution if turn == Turn::Regression => self.retire(turns),
            Halt::Solution if turn == Turn::Local && !model.has_objective() => self.retire(turns),
            Halt::Solution | Halt::Pause => {}
        }
        Ok(solution.map_or(Progress::Paused, Progress::Solution))
    }

    /// Lets the other methods profit from what the current one has found.
    fn end_turn(&mut self, turns: &mut Turns) {
        let cutter = self.learner(Turn::Linear);
        let is_settled = cutter.and_then(|it| it.linear.as_ref()).is_some_and(|it| it.is_settled);
        turns.trusts_linear |= is_settled && turns.closure(Turn::Linear) >= TRUSTED_CLOSURE;
        turns.linear_depth = cutter.map_or(0.0, |it| it.recent.depth);
        let advice = match &mut self.runners[Turn::Local as usize] {
            Some((Runner::Local(search), _)) => search.take_advice(),
            _ => None,
        };
        if let (Some(advice), Some((Runner::Learning(learner, _), _))) =
            (advice, &mut self.runners[Turn::Learning as usize])
        {
            learner.advise(&advice, 1);
        }
        turns.pass(self.recent());
    }

    fn retire(&mut self, turns: &mut Turns) {
        self.retired =
            self.learner(turns.current).map_or(self.retired, |it| self.retired.plus(it.counts()));
        self.runners[turns.current as usize] = None;
        turns.retire();
        turns.pass(self.recent());
    }

    fn start(&mut self, model: &Model, problem: &Problem, turns: &mut Turns) -> Result<Progress> {
        let turn = turns.current;
        let runner = match turn {
            Turn::Local => self.local_search(model, problem).map_err(|error| error.kind()),
            Turn::Components if !problem.has_components() => Ok(None),
            _ => match problem.learning_network(
                model,
                problem.options.thread_count() == 1 && !turns.has_more_learners(),
            ) {
                Ok(Some(compiled)) => {
                    compiled.goal.iter().for_each(|goal| {
                        turns.note_trivial_bound(goal.trivial_bound(&compiled.network.store))
                    });
                    if turn == Turn::Linear {
                        turns.postpone(LinearBound::setup_work(&compiled.network));
                    }
                    self.learning(turn, compiled, model, problem).map_err(|error| error.kind())
                }
                Ok(None) => return Ok(Progress::Exhausted),
                Err(kind) => Err(kind),
            },
        };
        match runner {
            Ok(Some(runner)) => {
                self.runners[turn as usize] = Some((runner, problem.part.bound(model)))
            }
            Err(ErrorKind::Stopped) => return Ok(Progress::Stopped),
            // It does not suit the model, or passes a limit that the first search did not.
            Ok(None) | Err(_) => self.retire(turns),
        }
        Ok(Progress::Paused)
    }

    fn seed(&self, turn: Turn, problem: &Problem) -> u64 {
        let offset = ((self.thread as u64) << 32) + ((turn as u64 - 1) << 24);
        problem.options.seed.wrapping_add(offset)
    }

    fn local_search(&self, model: &Model, problem: &Problem) -> Result<Option<Runner>> {
        if !problem.part.is_whole() {
            return Ok(None);
        }
        let (seed, clock) = (self.seed(Turn::Local, problem), &problem.clock);
        let search = clock.deadline.enforce(|| LocalSearch::new(model, seed, clock.clone()))?;
        Ok(search.map(|mut search| {
            search.move_to(problem.options.hint_for(model));
            if problem.bound() < i64::MAX {
                search.require_cost(problem.bound());
            }
            Runner::Local(search.into())
        }))
    }

    fn learning(
        &self,
        turn: Turn,
        compiled: Compiled,
        model: &Model,
        problem: &Problem,
    ) -> Result<Option<Runner>> {
        let Problem { options, part, clock, exchange, .. } = problem;
        let options = &options.clone().seed(self.seed(turn, problem));
        let (goal, first_spare) = (compiled.goal.clone(), compiled.first_spare);
        // Neighbourhoods are searched with no bound on the cost, which the others' clauses rest on.
        let is_alone = turn == Turn::Neighbourhoods
            || options.thread_count() == 1 && (goal.is_none() || options.search != Search::Auto);
        let mailbox = (!is_alone)
            .then(|| Mailbox::new(exchange, self.thread * Turn::ALL.len() + turn as usize));
        let mut learner = Box::new(Learner::new(
            compiled,
            model,
            options,
            part,
            clock.clone(),
            (self.thread, mailbox),
        ));
        learner.limits.shared_failures = problem.failures.clone();
        if turn == Turn::Learning {
            let variables = learner.network.store.variable_count();
            learner.unexplained_work = unexplained_work(model, options, variables);
        }
        let boxed = |method: Option<Box<dyn Method>>, learner| {
            method.map(|method| Runner::Learning(learner, method))
        };
        let method: Option<Box<dyn Method>> = match (turn, &goal) {
            (Turn::Components, Some(goal)) => Some(Box::new(Components::new(goal, &mut learner))),
            (Turn::Linear, Some(goal)) => {
                Some(Box::new(Linear::new(goal, options.seed, &mut learner)))
            }
            (Turn::Lagrangian, Some(goal)) => {
                Lagrangian::new(goal, &mut learner).map(|it| Box::new(it) as _)
            }
            (Turn::Cores, Some(goal)) => {
                Cores::new(goal, first_spare, &mut learner).map(|it| Box::new(it) as _)
            }
            (Turn::Neighbourhoods, Some(goal)) => {
                let new = || Neighbourhoods::new(model, goal, options, &mut learner);
                clock.deadline.enforce(new)?.map(|it| Box::new(it) as _)
            }
            (Turn::Regression, _) => backward_order(model).map(|order| {
                learner.lead_with(order);
                Box::new(Plain) as _
            }),
            _ => {
                let hint: Vec<(Var, i64)> = options.hint_for(model).collect();
                learner.advise(&hint, HINTED_RUNS);
                Some(Box::new(Plain))
            }
        };
        Ok(boxed(method, learner))
    }
}
