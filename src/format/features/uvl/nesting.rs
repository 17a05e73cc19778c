//! How deep each line is. That can depend on the width of a tab, which a file does not state.

use super::lexer::{Line, Token};
use crate::error::{Error, Result};

const TAB_WIDTHS: [usize; 3] = [8, 4, 2];

pub(super) fn opens_group(tokens: &[Token]) -> bool {
    matches!(
        tokens,
        [Token::Word("or" | "alternative" | "optional" | "mandatory")] | [Token::Sign("["), ..]
    )
}

/// The depths of the lines of a feature tree, from 0 at its root. Features and groups take turns.
pub(super) fn depths(lines: &[Line]) -> Result<Vec<usize>> {
    let [first, others @ ..] = TAB_WIDTHS.map(|width| depths_with(width, lines));
    let mut readings = first.iter().chain(others.iter().flatten());
    let Some(depths) = readings.next() else { return first };
    let doubt = readings.find_map(|other| depths.iter().zip(other).position(|(a, b)| a != b));
    match doubt {
        None => Ok(depths.clone()),
        Some(at) => {
            let cause = "the tree mixes tabs and spaces, and the place of this line depends on \
                         the width of a tab; indent with one of the two";
            Err(Error::invalid(cause).at_line(lines[at].number))
        }
    }
}

fn depths_with(tab_width: usize, lines: &[Line]) -> Result<Vec<usize>> {
    let mut columns: Vec<usize> = Vec::new();
    let depth = |line: &Line| {
        let column = line.indentation.chars().fold(0, |column, blank| match blank {
            '\t' => (column / tab_width + 1) * tab_width,
            _ => column + 1,
        });
        let has_closed = columns.last().is_some_and(|&last| last > column);
        while columns.pop_if(|last| *last > column).is_some() {}
        let is_aligned = columns.last() == Some(&column);
        columns.extend((!is_aligned).then_some(column));
        let depth = columns.len() - 1;
        let cause = match (opens_group(&line.tokens), depth % 2 == 1) {
            _ if has_closed && !is_aligned => "the indentation matches that of no line above",
            (true, false) => "found a group where a feature belongs; indent it below its feature",
            (false, true) => {
                "found a feature where a group belongs; indent it below `mandatory`, `optional`, \
                 `or`, `alternative` or a cardinality"
            }
            _ => return Ok(depth),
        };
        Err(Error::invalid(cause).at_line(line.number))
    };
    lines.iter().map(depth).collect()
}
