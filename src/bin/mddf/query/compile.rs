//! `mddf compile`

use std::path::PathBuf;
use std::time::Instant;

use serde_json::json;

use super::remark;
use crate::failure::Failure;

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    #[command(flatten)]
    query: super::Arguments,

    /// The file to write, such as catalog.mddf
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

pub fn run(
    Arguments { query, output }: Arguments,
    json: bool,
    started: Instant,
) -> Result<i32, Failure> {
    let unknown = |_| json!({ "compiled": null, "complete": false });
    super::run(query, started, json.then_some(unknown), move |question| {
        if output.extension().is_none_or(|it| it != "mddf") {
            question.expect_no_source(&output)?;
        }
        let is_compiled = question.chosen()?.store(&output, &question.options)?;
        if !is_compiled {
            remark(
                "warning: the catalog is stored, but it was too hard to compile, so its queries will search",
            );
        }
        Ok(if json {
            format!("{}\n", json!({ "compiled": is_compiled, "complete": true }))
        } else {
            String::new()
        })
    })
}
