//! Which values are in some solution, by one learning search that is asked again and again.
//!
//! Each question is about one variable. The search also tries an unsupported value of every other
//! first, so that a solution vouches for as many as it can.

use crate::domain::Domain;
use crate::error::Result;
use crate::model::Var;
use crate::search::{Finding, Prover};

/// The failures that one question gets.
pub(super) const FAILURES: u64 = 2_000;

/// A variable, and the least and greatest of some of its values.
pub(super) type Span = (Var, i64, i64);

pub(super) enum Step {
    /// The prover is at a solution.
    Supported,
    Refuted(Span),
    /// The span stays open until the caller settles it.
    Undecided(Span),
    /// Every value is settled.
    Finished,
}

pub(super) struct Supports {
    /// The values that are not settled. The next variable is the last.
    open: Vec<(Var, Domain)>,
    questions: usize,
}

impl Supports {
    pub fn new(mut open: Vec<(Var, Domain)>) -> Self {
        open.retain(|it| !it.1.is_empty());
        open.reverse();
        Supports { open, questions: 0 }
    }

    pub fn advance(&mut self, prover: &mut Prover) -> Result<Step> {
        let Some((var, values)) = self.open.last() else { return Ok(Step::Finished) };
        let span = (*var, values.spans()[0].0, values.spans()[0].1);
        self.questions += 1;
        // Wishes that come first always get their way, so each question starts somewhere else.
        let start = self.questions.wrapping_mul(0x9e37_79b9) % self.open.len();
        let others = self.open[start..].iter().chain(&self.open[..start]);
        let wish = |(var, values): &(Var, Domain)| (*var, values.spans()[0].0);
        Ok(match prover.solve(&[span], others.map(wish), FAILURES)? {
            Finding::Solution => {
                self.vouch(|var| prover.value(var));
                Step::Supported
            }
            Finding::None => {
                self.refute(span, prover);
                Step::Refuted(span)
            }
            Finding::Undecided => Step::Undecided(span),
        })
    }

    /// Settles the values of a solution.
    pub fn vouch(&mut self, value_of: impl Fn(Var) -> i64) {
        self.open.retain_mut(|(var, values)| {
            values.remove_span(value_of(*var), value_of(*var));
            !values.is_empty()
        });
    }

    /// Settles the span of the last step as being in no solution.
    pub fn refute(&mut self, span: Span, prover: &mut Prover) {
        prover.exclude(span);
        self.open.last_mut().into_iter().for_each(|it| it.1.remove_span(span.1, span.2));
        self.open.pop_if(|it| it.1.is_empty());
    }
}
