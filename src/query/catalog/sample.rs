//! Products at random.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::compiled::{Asking, Catalog};
use super::configuration::Configuration;
use crate::error::{Error, Result};
use crate::limits::MAX_SAMPLE_VALUES;
use crate::model::{Choice, Solution};
use crate::query::answer::{Answer, Purpose};
use crate::query::circuit::{Circuit, Urn};
use crate::query::race;
use crate::search::{Clock, Solver};

impl Configuration {
    /// So many products, each drawn uniformly and on its own, so that one may come twice. There is
    /// none if the choices leave none. A seed always gives the same.
    ///
    /// It takes as long as a count, where the model is hard to compile.
    pub fn sample(&self, count: usize, seed: u64) -> Result<Vec<Solution>> {
        if count.saturating_mul(self.model().variables().len().max(1)) > MAX_SAMPLE_VALUES {
            let cause = format!("the sample passes the limit of {MAX_SAMPLE_VALUES} values");
            return Err(Error::limit(cause));
        }
        self.ask(|asking| {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            self.catalog
                .confirmed(self.catalog.draw(&self.choices, count, &mut rng, asking)?, asking)
        })
    }
}

impl Catalog {
    /// The shown values of each product.
    pub(super) fn draw(
        &self,
        choices: &[Choice],
        count: usize,
        rng: &mut ChaCha8Rng,
        asking: &Asking,
    ) -> Result<Vec<Vec<i64>>> {
        let shown = self.model.shown_count();
        let mut draw_from = |circuit: &Circuit, choices| match Urn::new(circuit, choices) {
            Some(urn) => (0..count).map(|_| urn.draw(shown, rng)).collect(),
            None => Vec::new(),
        };
        if let Some(circuit) = self.circuit.get() {
            return Ok(draw_from(circuit, choices));
        }
        let model = self.chosen(choices)?;
        let total = match race::to_the_end(&model, Purpose::Circuit, asking.options, &asking.clock)?
        {
            Answer::Circuit(circuit) => return Ok(draw_from(&circuit, &[])),
            Answer::Count(total) => u64::try_from(total).expect("a search has listed them"),
        };
        // They were too many to keep, so a second search picks those whose ranks are drawn.
        let mut ranks: Vec<(u64, usize)> =
            (0..count).map(|at| (rng.random_range(0..total), at)).collect();
        ranks.sort_unstable();
        let (mut ranks, mut products) = (ranks.into_iter().peekable(), vec![Vec::new(); count]);
        let mut solver = Solver::of(&model, &asking.options.for_query(), asking.clock.silent())?;
        for rank in 0..total {
            let solution = solver.next().ok_or_else(Clock::stopped)??;
            while let Some((_, at)) = ranks.next_if(|it| it.0 == rank) {
                products[at] = solution.values()[..shown].to_vec();
            }
        }
        Ok(products)
    }
}
