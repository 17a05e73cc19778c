//! A subexpression, as a slice of postfix tokens.

use crate::model::{Expr, Op, Token, Var};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node<'a>(pub &'a [Token]);

impl<'a> Node<'a> {
    pub fn of(expression: &'a Expr) -> Self {
        Node(expression.tokens())
    }

    pub fn top(self) -> Token {
        self.0[self.0.len() - 1]
    }

    pub fn op(self) -> Option<Op> {
        match self.top() {
            Token::Apply(op, _) => Some(op),
            _ => None,
        }
    }

    /// The operands of the top operator, from the left.
    pub fn operands(self) -> Vec<Node<'a>> {
        let mut operands = Vec::new();
        let mut end = self.0.len() - 1;
        while end > 0 {
            let (mut start, mut owed) = (end, 1);
            while owed > 0 {
                start -= 1;
                owed -= 1;
                if let Token::Apply(_, count) = self.0[start] {
                    owed += count;
                }
            }
            operands.push(Node(&self.0[start..end]));
            end = start;
        }
        operands.reverse();
        operands
    }

    /// Each mention of a variable, from the left.
    pub fn variables(self) -> impl Iterator<Item = Var> {
        self.0.iter().filter_map(|token| match token {
            Token::Variable(var) => Some(*var),
            _ => None,
        })
    }

    pub fn to_expr(self) -> Expr {
        Expr::from_tokens(self.0.to_vec())
    }
}
