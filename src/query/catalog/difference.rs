//! What an edit of a catalog has gained or lost.

use num_bigint::BigUint;
use num_traits::CheckedSub;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::compiled::{Asking, Catalog, choices_of};
use super::configuration::Configuration;
use super::overlap::overlap;
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Choice, Solution};
use crate::query::race::PATIENCE;

/// The products that one catalog has and another lacks.
#[derive(Clone, Debug)]
pub struct Difference {
    count: BigUint,
    examples: Vec<Solution>,
}

impl Difference {
    /// How many there are.
    pub fn count(&self) -> &BigUint {
        &self.count
    }

    /// Some of them, all different.
    pub fn examples(&self) -> &[Solution] {
        &self.examples
    }
}

impl Configuration {
    /// The products of this state that the other lacks, with up to so many examples. From a new
    /// catalog to an old one they are gained, and the other way they are lost.
    ///
    /// Options and values are matched by name. An option that only one has is not compared, but a
    /// feature that one lacks is false there.
    ///
    /// ```
    /// let read = |text: &str| mddf::Model::from_reader(text.as_bytes())?.configure(&Default::default());
    /// let old = read("Frame,Brakes\nSteel,Rim\nSteel,Disc")?;
    /// let new = read("Brakes,Frame\nDisc,Steel\nDisc,Carbon\nRim,Carbon")?;
    /// assert_eq!(*new.products_beyond(&old, 0)?.count(), 2u8.into());
    /// assert_eq!(*old.products_beyond(&new, 0)?.count(), 1u8.into());
    /// # Ok::<(), mddf::Error>(())
    /// ```
    pub fn products_beyond(&self, other: &Configuration, examples: usize) -> Result<Difference> {
        self.ask(|asking| {
            let both =
                Catalog::compile(overlap(self.model(), &other.to_model()?)?, PATIENCE, asking)?;
            let sides = Sides { own: &self.catalog, both, asking };
            let count = sides.excess(&self.choices)?;
            let (mut found, mut rng) = (Vec::new(), ChaCha8Rng::seed_from_u64(0));
            let wanted = usize::try_from(&count).map_or(examples, |count| count.min(examples));
            while found.len() < wanted {
                found.push(sides.example(self.choices.to_vec(), &found, &mut rng)?);
            }
            Ok(Difference { count, examples: self.catalog.confirmed(found, asking)? })
        })
    }
}

struct Sides<'a> {
    own: &'a Catalog,
    both: Catalog,
    asking: &'a Asking<'a>,
}

impl Sides<'_> {
    fn excess(&self, choices: &[Choice]) -> Result<BigUint> {
        self.asking.clock.expect_time()?;
        let excess = self
            .own
            .count(choices, self.asking)?
            .checked_sub(&self.both.count(choices, self.asking)?);
        excess.ok_or_else(|| {
            Error::new(ErrorKind::Internal, "the compiled catalog disagrees with its rules")
        })
    }

    /// Draws products until one will do. One that will not still shows where to look: after the
    /// longest start of it that leaves an example, its next value leaves none.
    fn example(
        &self,
        mut choices: Vec<Choice>,
        known: &[Vec<i64>],
        rng: &mut ChaCha8Rng,
    ) -> Result<Vec<i64>> {
        let has_example = |choices: &[Choice]| {
            let agrees = |product: &&Vec<i64>| {
                choices.iter().all(|it| it.admits(product[it.variable().index()]))
            };
            Ok(self.excess(choices)? > known.iter().filter(agrees).count().into())
        };
        let given = choices.len();
        loop {
            let product = self.own.draw(&choices, 1, rng, self.asking)?.remove(0);
            let values = choices_of(&product);
            if has_example(&values)? {
                return Ok(product);
            }
            let (mut holds, mut fails) = (0, values.len());
            while holds + 1 < fails {
                let middle = holds.midpoint(fails);
                *(if has_example(&[&choices, &values[..middle]].concat())? {
                    &mut holds
                } else {
                    &mut fails
                }) = middle;
            }
            let var = values[holds].variable();
            let later = choices.split_off(given).into_iter().filter(|it| it.variable() >= var);
            choices.extend(later.chain(values[..holds].iter().cloned()));
            choices.push(Choice::unequal(var, product[holds]));
        }
    }
}
