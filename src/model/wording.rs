//! Constraints in words, for explanations.

use std::ops::Range;

use super::{Choice, Constraint, Expr, Kind, Model, Op, Token, Var};
use crate::diagram::Table;
use crate::domain::Domain;

/// The items of a list that are shown, and the tokens of the longest expression that is.
const MAX_SHOWN: usize = 8;
const MAX_TOKENS: usize = 60;

const MAX_ROWS_SPELT: usize = 3;

fn listed(items: impl Iterator<Item = String>, separator: &str) -> String {
    let mut shown: Vec<String> = items.take(MAX_SHOWN + 1).collect();
    shown.iter_mut().skip(MAX_SHOWN).for_each(|more| *more = "...".into());
    shown.join(separator)
}

/// A part of an expression.
struct Phrase {
    text: String,
    token: Token,
}

impl Model {
    pub(crate) fn names_text(&self, variables: &[Var]) -> String {
        listed(variables.iter().map(|&var| self.name(var)), ", ")
    }

    /// The rows that one line of a sheet stands for, such as `Model=Air or Pro, OS=Ubuntu`, without
    /// what the choices already say.
    pub(super) fn row_text(
        &self,
        scope: &[Var],
        table: &Table,
        rows: Range<usize>,
        given: &[Choice],
    ) -> String {
        let cells = scope.iter().enumerate().filter_map(|(column, &var)| {
            let spans = rows.clone().map(|row| table.span(row, column));
            let set = self.domain(var).intersection(&Domain::from_spans(spans));
            let texts = self.in_listed_order(var, &set).map(|value| self.value_text(var, value));
            let is_any = set.size() > 1 && set == *self.domain(var);
            let is_given = given.iter().any(|it| it.as_pair().is_some_and(|it| it.0 == var));
            (!is_any && !is_given).then(|| format!("{}={}", self.name(var), listed(texts, " or ")))
        });
        Some(listed(cells, ", ")).filter(|it| !it.is_empty()).unwrap_or("anything".into())
    }

    /// The lines of an allowed table that agree with some choices.
    pub(super) fn rows_text(
        &self,
        scope: &[Var],
        table: &Table,
        runs: &[Range<usize>],
        given: &[Choice],
    ) -> String {
        let choices = Vec::from_iter(given.iter().map(|it| self.choice_text(it))).join(" and ");
        let with = if given.is_empty() { String::new() } else { format!("with {choices}, ") };
        let spelt = runs.iter().map(|run| self.row_text(scope, table, run.clone(), given));
        match runs.len() {
            0 => format!("has no row with {choices}"),
            1..=MAX_ROWS_SPELT => format!("{with}allows only {}", Vec::from_iter(spelt).join("; ")),
            count => format!("{with}allows only {count} rows of {}", self.names_text(scope)),
        }
    }

    pub(super) fn constraint_text(&self, constraint: &Constraint) -> String {
        let id = constraint.id().map(|id| format!("{id}: ")).unwrap_or_default();
        id + &match &constraint.kind {
            Kind::Clause(clause) => {
                let side = |is_positive: bool, separator| {
                    let literals = clause.literals().filter(|it| it.1 == is_positive);
                    listed(literals.map(|it| self.name(it.0)), separator)
                };
                match (side(false, " and "), side(true, " or ")) {
                    (given, then) if given.is_empty() && then.is_empty() => "false".into(),
                    (given, then) if given.is_empty() => format!("always {then}"),
                    (given, then) if then.is_empty() => format!("never {given}"),
                    (given, then) => format!("{given} requires {then}"),
                }
            }
            Kind::Intension(it) if it.tokens().len() <= MAX_TOKENS => self.expression_text(it),
            kind => {
                let mut scope = kind.variables();
                scope.sort_unstable();
                scope.dedup();
                format!("{} on {}", constraint.element(), self.names_text(&scope))
            }
        }
    }

    fn expression_text(&self, expression: &Expr) -> String {
        let mut stack: Vec<Phrase> = Vec::new();
        for &token in expression.tokens() {
            let text = match token {
                Token::Constant(value) => value.to_string(),
                Token::Variable(var) => self.name(var),
                Token::Apply(op, count) => {
                    let operands = stack.split_off(stack.len() - count as usize);
                    self.application_text(op, operands)
                }
            };
            stack.push(Phrase { text, token });
        }
        stack.pop().map(|it| it.text).unwrap_or_default()
    }

    fn application_text(&self, op: Op, mut operands: Vec<Phrase>) -> String {
        // A constant that is compared with a symbolic variable is a symbol.
        if let (Op::Eq | Op::Ne | Op::In | Op::NotIn, Token::Variable(var)) =
            (op, operands[0].token)
        {
            for operand in &mut operands {
                if let Token::Constant(value) = operand.token {
                    operand.text = self.value_text(var, value);
                }
            }
        }
        let enclosed = |it: &Phrase| match it.token {
            Token::Apply(inner, _)
                if infix(inner).is_some_and(|it| it.1 <= infix(op).map_or(2, |it| it.1)) =>
            {
                format!("({})", it.text)
            }
            _ => it.text.clone(),
        };
        let plain =
            |operands: &[Phrase]| Vec::from_iter(operands.iter().map(|it| &*it.text)).join(", ");
        match (op, infix(op)) {
            (_, Some((sign, _))) => {
                Vec::from_iter(operands.iter().map(enclosed)).join(&format!(" {sign} "))
            }
            (Op::Not, _) => format!("not {}", enclosed(&operands[0])),
            (Op::In, _) => format!("{} in ({})", enclosed(&operands[0]), plain(&operands[1..])),
            (Op::NotIn, _) => {
                format!("{} not in ({})", enclosed(&operands[0]), plain(&operands[1..]))
            }
            _ => format!("{}({})", op.name(), plain(&operands)),
        }
    }
}

/// The sign between the operands, and how tightly it binds.
fn infix(op: Op) -> Option<(&'static str, u8)> {
    Some(match op {
        Op::Imp => ("requires", 0),
        Op::Iff => ("<=>", 0),
        Op::Or => ("or", 1),
        Op::And => ("and", 1),
        Op::Eq => ("=", 2),
        Op::Ne => ("!=", 2),
        Op::Lt => ("<", 2),
        Op::Le => ("<=", 2),
        Op::Ge => (">=", 2),
        Op::Gt => (">", 2),
        Op::Add => ("+", 3),
        Op::Sub => ("-", 3),
        Op::Mul => ("*", 4),
        _ => return None,
    })
}
