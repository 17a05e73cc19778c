//! What a catalog's owner may not have meant: dead values, forced values, and idle rules.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::compiled::{Asking, Catalog};
use super::configuration::Configuration;
use super::refutation::Refuter;
use crate::diagram::{Cell, Diagram, Table};
use crate::domain::Domain;
use crate::error::Result;
use crate::model::{Choice, Constraint, Expr, Kind, Model, Relation, Rule, RuleId, Var};
use crate::query::race::PATIENCE;

/// A variable with more dead values than this has them reported by ranges.
const MAX_SINGLE_VALUES: u128 = 1_000;

/// What [`Configuration::audit`] has found.
#[derive(Clone, Debug, Default)]
pub struct Audit {
    contradiction: Option<Vec<Rule>>,
    dead: Vec<Finding>,
    forced: Vec<Finding>,
    redundant: Vec<(Rule, Vec<Rule>)>,
    unused: Vec<Rule>,
}

impl Audit {
    /// If there is no product at all, the rules that see to it. Nothing else is then reported.
    pub fn contradiction(&self) -> Option<&[Rule]> {
        self.contradiction.as_deref()
    }

    /// The values that no product has.
    pub fn dead(&self) -> &[Finding] {
        &self.dead
    }

    /// The values that every product has.
    pub fn forced(&self) -> &[Finding] {
        &self.forced
    }

    /// The rules that could each be dropped with no change to the products, with the rules that
    /// make it so. Of two equal rules both are listed, and only one can go.
    pub fn redundant(&self) -> &[(Rule, Vec<Rule>)] {
        &self.redundant
    }

    /// The rows of a spreadsheet's allowed tables that match no product.
    pub fn unused(&self) -> &[Rule] {
        &self.unused
    }
}

/// A value that is dead or forced, and why.
#[derive(Clone, Debug)]
pub struct Finding {
    variable: Var,
    values: RangeInclusive<i64>,
    rules: Vec<Rule>,
}

impl Finding {
    /// The variable that has the value.
    pub fn variable(&self) -> Var {
        self.variable
    }

    /// One value, unless the variable has over 1,000 that are dead.
    pub fn values(&self) -> RangeInclusive<i64> {
        self.values.clone()
    }

    /// The rules that make it so, none of which can be spared.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }
}

impl Configuration {
    /// Looks for slips in the catalog, given the choices.
    ///
    /// ```
    /// let uvl = "features\n Car\n  optional\n   Roof\n   Rack\nconstraints\n Rack => Roof\n !Roof";
    /// let model = mddf::Model::from_reader(uvl.as_bytes())?;
    /// let audit = model.configure(&mddf::Options::default())?.audit()?;
    /// let rack = audit.dead().iter().find(|it| model.name(it.variable()) == "Rack").unwrap();
    /// assert_eq!(rack.rules()[0].to_string(), "row 7: Rack requires Roof");
    /// # Ok::<(), mddf::Error>(())
    /// ```
    pub fn audit(&self) -> Result<Audit> {
        self.ask(|asking| {
            let product = self.any_product(&self.choices, asking)?;
            let (has_product, mut audit) = (product.is_some(), Audit::default());
            let mut refuter = Refuter::new(self.model(), product, asking);
            if !has_product {
                audit.contradiction = Some(refuter.rules_against(&self.choices)?);
                return Ok(audit);
            }
            self.find_values(&mut audit, &mut refuter, asking)?;
            for at in 0..refuter.rules.len() {
                if let Some(causes) = self.implying(at, &mut refuter, asking)? {
                    let rule = self.model().rule(&refuter.rules[at], &[]);
                    audit.redundant.push((rule, refuter.described(&causes, &[])));
                }
            }
            audit.unused = self.unused_rows(asking)?;
            Ok(audit)
        })
    }

    fn find_values(&self, audit: &mut Audit, refuter: &mut Refuter, asking: &Asking) -> Result<()> {
        let model = self.model();
        for (variable, valid) in model.variables().zip(self.catalog.values(&self.choices, asking)?)
        {
            let mut against =
                |wish: Choice| refuter.rules_against(&[&[wish], &*self.choices].concat());
            let dead = model.domain(variable).intersection(&valid.complement());
            let spans: Vec<(i64, i64)> = match dead.size() <= MAX_SINGLE_VALUES {
                true => model.in_listed_order(variable, &dead).map(|it| (it, it)).collect(),
                false => dead.spans().to_vec(),
            };
            for (low, high) in spans {
                let rules = against(Choice::within(variable, low, high))?;
                audit.dead.push(Finding { variable, values: low..=high, rules });
            }
            if let Some((value, _)) = valid.bounds().filter(|_| valid.size() == 1) {
                let rules = match audit.dead.last().filter(|_| dead.size() == 1) {
                    Some(other) => other.rules.clone(),
                    None => against(Choice::unequal(variable, value))?,
                };
                audit.forced.push(Finding { variable, values: value..=value, rules });
            }
        }
        Ok(())
    }

    /// The other rules that imply one, if they do.
    fn implying(
        &self,
        rule: usize,
        refuter: &mut Refuter,
        asking: &Asking,
    ) -> Result<Option<Vec<usize>>> {
        let (model, id) = (self.model(), refuter.rules[rule].clone());
        if model.constraints()[id.constraint].origin().is_some_and(|it| it.declares) {
            return Ok(None);
        }
        let kind = model.kind_of(&[&id]);
        let Some(breaches) =
            kind.parts().iter().map(|it| breach(it, model)).collect::<Option<Vec<_>>>()
        else {
            // A global constraint has no negation, so only the counts tell.
            let mut others = model.constraints().to_vec();
            others.remove(id.constraint);
            let count = |constraints| {
                Catalog::new(model.with_constraints(constraints), None).count(&self.choices, asking)
            };
            return Ok((count(others)? == count(model.constraints().to_vec())?).then(Vec::new));
        };
        let mut causes = Vec::new();
        for breach in breaches {
            let premises: Vec<Kind> =
                self.choices.iter().map(|it| it.constraint().kind).chain([breach]).collect();
            let Some(found) = refuter.refute(&premises, rule)? else { return Ok(None) };
            causes.extend(found);
        }
        causes.sort_unstable();
        causes.dedup();
        Ok(Some(causes))
    }

    /// Each table gets a variable for the line that a product matches, whose valid values tell.
    fn unused_rows(&self, asking: &Asking) -> Result<Vec<Rule>> {
        let model = self.model();
        let (mut numbered, mut tables) = (model.with_constraints(Vec::new()), Vec::new());
        for (at, constraint) in model.constraints().iter().enumerate() {
            let (Kind::Relation(scope, Relation::Allowed(_)), Some((table, runs))) =
                (&constraint.kind, constraint.rows_by_line().filter(|it| it.0.arity() > 1))
            else {
                numbered.post(constraint.clone())?;
                continue;
            };
            let (runs, mut wider): (Vec<_>, _) = (runs.collect(), Table::new(scope.len() + 1));
            for (line, row) in
                (0..).zip(&runs).flat_map(|(line, run)| run.clone().map(move |row| (line, row)))
            {
                let cells = (0..scope.len()).map(|column| table.cell(row, column));
                wider.push(cells.chain([Cell::Value(line)]))?;
            }
            let line = numbered.add_helpers(vec![Arc::new((0..runs.len() as i64).into())])?[0];
            numbered.post(Constraint::allowed(&[scope, &[line][..]].concat(), wider))?;
            tables.push((at, line, runs));
        }
        if tables.is_empty() {
            return Ok(Vec::new());
        }
        let valid = Catalog::compile(numbered, PATIENCE, asking)?.values(&self.choices, asking)?;
        let mut unused = Vec::new();
        for (constraint, line, runs) in tables {
            let idle = (0..).zip(runs).filter(|it| !valid[line.index()].contains(it.0));
            unused.extend(
                idle.map(|(_, rows)| model.rule(&RuleId { constraint, rows: Some(rows) }, &[])),
            );
        }
        Ok(unused)
    }
}

/// The constraint that holds where a part of a conjunction does not.
fn breach(kind: &Kind, model: &Model) -> Option<Kind> {
    Some(match kind {
        Kind::Clause(clause) => Kind::Instantiation(
            clause.literals().map(|(var, sign)| (var, i64::from(!sign))).collect(),
        ),
        Kind::Intension(expression) => (!expression.clone().differs_from(0)).into(),
        Kind::Instantiation(pairs) => {
            Expr::any(pairs.iter().map(|it| it.0.differs_from(it.1))).into()
        }
        Kind::Relation(scope, relation) => {
            let domains: Vec<Domain> = scope.iter().map(|&var| model.domain(var).clone()).collect();
            let opposite = match relation {
                Relation::Allowed(table) => Relation::Forbidden(Arc::clone(table)),
                Relation::Forbidden(table) => Relation::Allowed(Arc::clone(table)),
                Relation::Diagram(diagram) => Relation::Diagram(diagram.complement(&domains).ok()?),
                Relation::Regular(automaton) | Relation::Mdd(automaton) => {
                    let diagram = Diagram::from_automaton(automaton, scope.len()).ok()?;
                    Relation::Diagram(diagram.complement(&domains).ok()?)
                }
            };
            Kind::Relation(scope.clone(), opposite)
        }
        Kind::Global(_) | Kind::All(_) => return None,
    })
}
