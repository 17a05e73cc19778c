//! Disjunctions of 0/1 variables and their negations, of which a flattened model has millions.

use smallvec::SmallVec;

use super::{Expr, Op, Token, Var};

/// Some literal is true. A literal is a variable within 0..1, and whether it is positive.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Clause {
    /// Twice the variable's rank, plus 1 if the literal is positive.
    codes: SmallVec<[u32; 4]>,
}

impl Clause {
    pub fn push(&mut self, (var, is_positive): (Var, bool)) {
        self.codes.push(var.0 << 1 | u32::from(is_positive));
    }

    /// In the order in which they were stated. A variable may occur more than once.
    pub fn literals(&self) -> impl ExactSizeIterator<Item = (Var, bool)> + Clone {
        self.codes.iter().map(|&code| (Var(code >> 1), code & 1 == 1))
    }

    pub fn to_expr(&self) -> Expr {
        Expr::any(self.literals().map(|(var, positive)| if positive { var.into() } else { !var }))
    }
}

impl FromIterator<(Var, bool)> for Clause {
    fn from_iter<I: IntoIterator<Item = (Var, bool)>>(literals: I) -> Self {
        let mut clause = Clause::default();
        literals.into_iter().for_each(|literal| clause.push(literal));
        clause
    }
}

impl Expr {
    /// The clause that a formula on 0/1 variables is, if it is plainly one.
    pub(crate) fn as_clause(&self) -> Option<Clause> {
        // Read backwards, each token finds here whether its being true satisfies the clause.
        let mut signs = SmallVec::<[bool; 16]>::from_elem(true, 1);
        let mut clause = Clause::default();
        for token in self.tokens().iter().rev() {
            match (*token, signs.pop()?) {
                (Token::Variable(var), sign) => clause.push((var, sign)),
                (Token::Apply(Op::Not, _), sign) => signs.push(!sign),
                (Token::Apply(Op::Imp, _), true) => signs.extend([false, true]),
                (Token::Apply(Op::Or, count), sign @ true)
                | (Token::Apply(Op::And, count), sign @ false) => {
                    signs.extend(std::iter::repeat_n(sign, count as usize))
                }
                _ => return None,
            }
        }
        clause.codes.reverse();
        Some(clause)
    }
}
