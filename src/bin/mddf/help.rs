//! `completions` and `manual`, which are made from the same definitions as `--help`.

use std::path::PathBuf;

use clap::Command;
use clap_complete::Shell;

use crate::failure::{Failure, SUCCESS};
use crate::output::print;

#[derive(clap::Args)]
pub struct Completions {
    /// The shell
    #[arg(value_name = "SHELL")]
    shell: Shell,
}

impl Completions {
    pub fn run(&self, mut command: Command, json: bool) -> Result<i32, Failure> {
        refuse_json(json, "`completions` writes a script")?;
        // The generator panics at a closed pipe, so it writes to memory.
        let (name, mut script) = (command.get_name().to_owned(), Vec::new());
        clap_complete::generate(self.shell, &mut command, name, &mut script);
        print(&String::from_utf8_lossy(&script)).map(|_| SUCCESS)
    }
}

#[derive(clap::Args)]
pub struct Manual {
    /// Write mddf.1, mddf-solve.1 and the others in this folder
    #[arg(long, value_name = "DIR")]
    dir: Option<PathBuf>,
}

impl Manual {
    pub fn run(&self, command: Command, json: bool) -> Result<i32, Failure> {
        refuse_json(json, "`manual` writes pages for `man`")?;
        let command = command.disable_help_subcommand(true);
        if let Some(dir) = &self.dir {
            std::fs::create_dir_all(dir)
                .and_then(|()| clap_mangen::generate_to(command, dir))
                .map_err(|error| {
                    Failure::io("write the pages", &error).in_file(&dir.display().to_string())
                })?;
            return Ok(SUCCESS);
        }
        let mut page = Vec::new();
        let rendered = clap_mangen::Man::new(command).render(&mut page);
        rendered.map_err(|error| Failure::io("write the page", &error))?;
        print(&String::from_utf8_lossy(&page)).map(|_| SUCCESS)
    }
}

fn refuse_json(json: bool, what: &str) -> Result<(), Failure> {
    if json { Err(Failure::usage(format!("{what}, and has no JSON form"))) } else { Ok(()) }
}
