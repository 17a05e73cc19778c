//! `mddf minizinc install`

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use include_dir::{Dir, include_dir};
use mddf::Filter;
use serde_json::json;

use crate::failure::{Failure, SUCCESS};
use crate::output::print;

static LIBRARY: Dir = include_dir!("$CARGO_MANIFEST_DIR/minizinc");
const LIBRARY_FOLDER: &str = "mddf-library";

#[derive(clap::Args)]
pub struct Arguments {
    /// Where to install; it then works as MZN_SOLVER_PATH [default: MiniZinc's folder for the user]
    #[arg(long)]
    dir: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, json: bool) -> Result<i32, Failure> {
    let folder = arguments.dir.clone().or_else(user_folder);
    let folder = folder.ok_or_else(|| Failure::usage("there is no home folder; give --dir"))?;
    let written = install(&folder)
        .map_err(|error| Failure::io(&format!("install in {}", folder.display()), &error))?;
    print(&match (json, &arguments.dir) {
        (true, _) => format!("{}\n", json!({ "configuration": written.to_string_lossy() })),
        (false, None) => format!("Wrote {}. Run `minizinc --solver mddf`.\n", written.display()),
        (false, Some(_)) => {
            format!("Wrote {}. Put its folder in MZN_SOLVER_PATH.\n", written.display())
        }
    })?;
    Ok(SUCCESS)
}

fn user_folder() -> Option<PathBuf> {
    let (variable, folder) =
        if cfg!(windows) { ("APPDATA", "MiniZinc") } else { ("HOME", ".minizinc") };
    env::var_os(variable)
        .filter(|home| !home.is_empty())
        .map(|home| Path::new(&home).join(folder).join("solvers"))
}

/// Returns the path of the solver's configuration.
fn install(folder: &Path) -> io::Result<PathBuf> {
    let library = std::path::absolute(folder)?.join(LIBRARY_FOLDER);
    fs::create_dir_all(&library)?;
    // A file of another release would go on overriding the standard library.
    for entry in library.read_dir()? {
        let path = entry?.path();
        if path.extension().is_some_and(|ending| ending == "mzn") {
            fs::remove_file(path)?;
        }
    }
    LIBRARY.extract(&library)?;
    let executable = env::current_exe()?;
    let executable =
        executable.to_str().ok_or_else(|| io::Error::other("the path of mddf is not UTF-8"))?;
    let filters = format!("opt:{}", Filter::names().collect::<Vec<_>>().join(":"));
    let configuration = json!({
        "id": "org.mddf.mddf",
        "name": "mddf",
        "description": env!("CARGO_PKG_DESCRIPTION"),
        "version": env!("CARGO_PKG_VERSION"),
        "executable": executable,
        "mznlib": LIBRARY_FOLDER,
        "tags": ["mddf", "cp", "int", "restart"],
        "stdFlags": ["-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t", "-v"],
        "extraFlags": [
            ["--filter", "The algorithm for tables, automata and diagrams", filters, "auto"],
            ["--gap", "Stop once the cost is within this part of the bound", "float", "0"],
        ],
        "supportsMzn": false,
        "supportsFzn": true,
        "needsSolns2Out": true,
    });
    let path = library.with_file_name("mddf.msc");
    fs::write(&path, format!("{configuration:#}\n")).map(|()| path)
}
