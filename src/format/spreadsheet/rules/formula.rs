//! A condition on a product.

use crate::domain::Domain;
use crate::model::{Condition, Expr, Model, Var};

#[derive(Clone)]
pub(super) enum Formula {
    Among(Var, Domain),
    Not(Box<Formula>),
    All(Vec<Formula>),
    Any(Vec<Formula>),
    Test(Expr),
}

impl Formula {
    pub fn not(self) -> Formula {
        match self {
            Formula::Among(var, set) => Formula::Among(var, set.complement()),
            other => Formula::Not(other.into()),
        }
    }

    pub fn implies(self, other: Formula) -> Formula {
        Formula::Any(vec![self.not(), other])
    }

    pub fn expression(self, model: &Model) -> Expr {
        let each = |parts: Vec<Formula>| parts.into_iter().map(|it| it.expression(model));
        match self {
            Formula::Among(var, set) => match set.intersection(model.domain(var)) {
                set if model.is_feature(var) && set.size() == 1 => {
                    if set.contains(1) {
                        var.into()
                    } else {
                        !var
                    }
                }
                set => var.is_in(set),
            },
            Formula::Not(inner) => !inner.expression(model),
            Formula::All(parts) => Expr::all(each(parts)),
            Formula::Any(parts) => Expr::any(each(parts)),
            Formula::Test(test) => test,
        }
    }

    pub fn condition(self, model: &Model) -> Condition {
        let set = |part: &Formula| match part {
            Formula::Among(var, set) => Some((*var, set.intersection(model.domain(*var)))),
            _ => None,
        };
        let parts =
            if let Formula::All(parts) = &self { parts } else { std::slice::from_ref(&self) };
        let sets = parts.iter().map(set).collect::<Option<_>>();
        sets.map_or_else(|| Condition::Holds(self.expression(model)), Condition::Among)
    }
}
