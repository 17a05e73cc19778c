//! What a search reports each time that it returns.

use std::fmt;

use crate::error::{Error, ErrorKind, Result};
use crate::model::{Checker, Model, Solution};

/// How a short stretch of search ended.
pub(crate) enum Progress {
    Solution(Solution),
    Paused,
    Exhausted,
    /// At a limit.
    Stopped,
}

/// A solution, once the checker has accepted it. The search has set `bound` just under its cost.
pub(crate) fn checked(
    values: Vec<i64>,
    bound: i64,
    model: &Model,
    checker: &mut Checker,
) -> Result<Solution> {
    let fault = |cause: &dyn fmt::Display| {
        let cause = format!("the checker refused a solution, which is a fault in mddf: {cause}");
        Error::new(ErrorKind::Internal, cause)
    };
    checker.check(&values).map_err(|error| fault(&error))?;
    let cost = checker.cost(&values)?;
    if cost.is_some_and(|cost| cost != model.cost_sign() * (bound + 1)) {
        return Err(fault(&"its cost is not what the search took it to be"));
    }
    Ok(Solution::new(values).with_cost(cost))
}
