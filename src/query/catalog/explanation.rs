//! Why a value is ruled out: the choices and the rules at fault, and the least change that helps.

use super::compiled::Asking;
use super::configuration::Configuration;
use super::refutation::{Refuter, minimal};
use crate::domain::Domain;
use crate::error::Result;
use crate::model::{Choice, Rule, Var};
use crate::query::weights::Weights;

impl Configuration {
    /// Chosen values that together rule the value out, and would not without any one of them. The
    /// list is empty if no solution at all has the value. `None` if the value is valid.
    ///
    /// Choices that exclude or bound are taken for granted. [`Configuration::culprits`] names them.
    pub fn why_not(&self, var: Var, value: i64) -> Result<Option<Vec<(Var, i64)>>> {
        self.guilty_pairs(Some(&Choice::equal(var, value)))
    }

    /// Chosen values that together leave no solution, and would not without any one of them. `None`
    /// if there is a solution.
    pub fn conflict(&self) -> Result<Option<Vec<(Var, i64)>>> {
        self.guilty_pairs(None)
    }

    fn guilty_pairs(&self, wish: Option<&Choice>) -> Result<Option<Vec<(Var, i64)>>> {
        let (pairs, mut given): (Vec<_>, Vec<_>) =
            self.choices.iter().cloned().partition(|it| it.as_pair().is_some());
        given.extend(self.declared(wish)?);
        let culprits = self.ask(|asking| self.blame(&pairs, &given, asking))?;
        Ok(culprits.map(|culprits| culprits.iter().filter_map(Choice::as_pair).collect()))
    }

    /// Choices of any kind that together rule the wish out, or with no wish leave no solution, and
    /// would not without any one of them. `None` if nothing is wrong.
    pub fn culprits(&self, wish: Option<&Choice>) -> Result<Option<Vec<Choice>>> {
        let wish = self.declared(wish)?;
        self.ask(|asking| self.blame(&self.choices, &wish, asking))
    }

    /// Rules that, with the [culprits](Configuration::culprits), rule the wish out. None of them
    /// can be spared, unless showing so takes seconds. `None` if nothing is wrong.
    ///
    /// ```
    /// let model = mddf::Model::from_reader("Frame,Brakes\nSteel,Rim\nCarbon,Disc".as_bytes())?;
    /// let light = model.configure(&mddf::Options::default())?.with([model.parse_choice("Frame=Carbon")?])?;
    /// let rim = model.parse_choice("Brakes=Rim")?;
    /// assert_eq!(light.rules_at_fault(Some(&rim))?.unwrap()[0].rows(), [2]);
    /// let (choice, instead) = &light.repair(Some(&rim))?.unwrap()[0];
    /// assert_eq!(model.value_text(choice.variable(), *instead), "Steel");
    /// # Ok::<(), mddf::Error>(())
    /// ```
    pub fn rules_at_fault(&self, wish: Option<&Choice>) -> Result<Option<Vec<Rule>>> {
        let mut asked = self.declared(wish)?;
        self.ask(|asking| {
            let Some(culprits) = self.blame(&self.choices, &asked, asking)? else {
                return Ok(None);
            };
            asked.extend(culprits);
            let product = self.any_product(&[], asking)?;
            Refuter::new(self.model(), product, asking).rules_against(&asked).map(Some)
        })
    }

    /// The fewest choices to withdraw so that the wish, or with no wish some solution, becomes
    /// possible. Each comes with a value to take instead, and those go together. `None` if no change
    /// of the choices helps.
    pub fn repair(&self, wish: Option<&Choice>) -> Result<Option<Vec<(Choice, i64)>>> {
        let wish = self.declared(wish)?;
        let broken: Vec<(Var, Domain)> =
            self.choices.iter().map(|it| (it.variable(), it.admitted().complement())).collect();
        let weights = Weights::of_sets(broken.iter().map(|(var, set)| (*var, set, 1)));
        let best = self.ask(|asking| self.catalog.lightest(&weights, &wish, asking))?;
        Ok(best.map(|(_, values)| {
            let changes = self.choices.iter().map(|it| (it.clone(), values[it.variable().index()]));
            changes.filter(|(choice, value)| !choice.admits(*value)).collect()
        }))
    }

    /// The values of all the variables.
    pub(super) fn any_product(
        &self,
        choices: &[Choice],
        asking: &Asking,
    ) -> Result<Option<Vec<i64>>> {
        Ok(match self.catalog.circuit.get().filter(|_| self.model().hidden().count == 0) {
            Some(_) => self.catalog.lightest(&Weights::default(), choices, asking)?.map(|it| it.1),
            None => {
                self.catalog.searcher(asking)?.solve(choices, &[])?.map(|it| it.values().to_vec())
            }
        })
    }

    fn declared(&self, wish: Option<&Choice>) -> Result<Vec<Choice>> {
        wish.into_iter().map(|wish| self.expect_declared(wish).map(|()| wish.clone())).collect()
    }

    fn blame(
        &self,
        suspects: &[Choice],
        given: &[Choice],
        asking: &Asking,
    ) -> Result<Option<Vec<Choice>>> {
        let circuit = self.catalog.circuit.get();
        let mut searcher = circuit.is_none().then(|| self.catalog.searcher(asking)).transpose()?;
        let mut is_satisfiable = |some: &[Choice]| {
            let all = [some, given].concat();
            match &mut searcher {
                Some(searcher) => searcher.is_satisfiable(&all),
                None => Ok(circuit.is_some_and(|it| it.is_satisfiable(&all))),
            }
        };
        if is_satisfiable(suspects)? {
            return Ok(None);
        }
        minimal(suspects, |some| is_satisfiable(some).map(Some)).map(Some)
    }
}
