//! The catalog that is served, which follows its files.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::ManuallyDrop;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{MAIN_SEPARATOR, Path, PathBuf, is_separator};
use std::sync::{Arc, Mutex};
use std::time::{Duration, SystemTime};

use axum::body::Bytes;
use mddf::{Configuration, ErrorKind, Model, Options};
use serde_json::{Value, json};

use crate::arguments::Catalog;
use crate::failure::Failure;
use crate::json;
use crate::query::tree;
use crate::supervision::lock;

/// Between two looks at the files. An edit is read once they have stayed the same for this long.
const PERIOD: Duration = Duration::from_millis(200);

/// For the first question, which sets up what the later ones share.
const WARM_UP: Duration = Duration::from_secs(2);

/// One state of the files, compiled.
pub struct Edition {
    pub start: Configuration,
    pub revision: String,
    /// The answer about the catalog itself.
    pub description: Bytes,
}

pub struct Source {
    catalog: Catalog,
    /// The last good edition, and what is wrong with any later state.
    current: Mutex<(Option<Arc<Edition>>, Option<String>)>,
    /// How the files stood before the first edition was read.
    first_stamps: Vec<Stamp>,
}

type Stamp = (PathBuf, Option<(u64, SystemTime)>);

/// Of the files, and of all that is in the folders.
fn stamps<'a>(paths: impl Iterator<Item = &'a PathBuf>) -> Vec<Stamp> {
    let inside = |path: &PathBuf| match path.read_dir() {
        Ok(entries) => entries.flatten().map(|it| it.path()).collect(),
        Err(_) => vec![path.clone()],
    };
    let stamp = |path: PathBuf| {
        let state = path.metadata().and_then(|it| Ok((it.len(), it.modified()?)));
        (path.canonicalize().unwrap_or(path), state.ok())
    };
    let mut stamps = Vec::from_iter(paths.flat_map(inside).map(stamp));
    stamps.sort();
    stamps.dedup();
    stamps
}

impl Source {
    pub fn open(catalog: Catalog) -> Result<Arc<Self>, Failure> {
        let mut source = Source { catalog, current: Mutex::default(), first_stamps: Vec::new() };
        source.first_stamps = stamps(source.paths());
        let edition = source.read()?;
        lock(&source.current).0 = Some(Arc::new(edition));
        Ok(Arc::new(source))
    }

    pub fn edition(&self) -> Arc<Edition> {
        lock(&self.current).0.clone().expect("it opens with one")
    }

    pub fn status(&self) -> String {
        let (edition, error) = &*lock(&self.current);
        json!({ "revision": edition.as_ref().map(|it| &it.revision), "error": error }).to_string()
    }

    fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.catalog.instance.files.iter().chain(&self.catalog.prices)
    }

    /// Reads the files again whenever they have changed, for ever.
    pub fn follow(&self) {
        let look = || stamps(self.paths().chain(self.edition().start.model().files()));
        // The model has by now named the files that it imports.
        let mut read = if stamps(self.paths()) == self.first_stamps { look() } else { Vec::new() };
        let mut seen = read.clone();
        while !self.catalog.instance.uses_standard_input() {
            std::thread::sleep(PERIOD);
            let before = std::mem::replace(&mut seen, look());
            if seen != before || seen == read {
                continue;
            }
            read.clone_from(&seen);
            match catch_unwind(AssertUnwindSafe(|| self.read()))
                .unwrap_or_else(|_| Err(Failure::crash()))
            {
                // The old edition is freed once the lock is.
                Ok(edition) => drop({
                    std::mem::replace(&mut *lock(&self.current), (Some(Arc::new(edition)), None))
                }),
                Err(failure) => {
                    failure.warn();
                    lock(&self.current).1 = Some(self.without_folders(&failure.message));
                }
            }
        }
    }

    fn read(&self) -> Result<Edition, Failure> {
        let (model, choices) = self.catalog.load()?;
        let model = ManuallyDrop::into_inner(model);
        let start = model.configure(&Options::default())?.with(choices)?;
        if model.has_prices() {
            start.cheapest()?;
        }
        match start.with_options(&Options::default().time_limit(WARM_UP)).values() {
            Err(error) if error.kind() != ErrorKind::Stopped => return Err(error.into()),
            _ => {}
        }
        let (members, mut digest) = (self.describe(&model), DefaultHasher::new());
        members.hash(&mut digest);
        // A pipe has given all that it had.
        model
            .files()
            .iter()
            .filter(|it| it.is_file())
            .for_each(|it| std::fs::read(it).ok().hash(&mut digest));
        let revision = format!("{:016x}", digest.finish());
        let description =
            json::object([("revision", json!(revision).to_string())].into_iter().chain(members))
                .into();
        Ok(Edition { start, revision, description })
    }

    fn describe(&self, model: &Model) -> [(&'static str, String); 5] {
        let option = |var| {
            let mut values = String::new();
            json::write_values(&mut values, model, var, model.domain(var), true);
            let feature =
                model.feature(var).map(|it| ("feature", tree::place(model, it).to_string()));
            json::object(
                [("name", json!(model.name(var)).to_string()), ("values", values)]
                    .into_iter()
                    .chain(feature),
            )
        };
        let first = self.catalog.instance.files[0].canonicalize().unwrap_or("catalog".into());
        let name = first.file_name().unwrap_or_default().to_string_lossy();
        [
            (
                "name",
                json!(name.split('.').find(|it| !it.is_empty()).unwrap_or("catalog")).to_string(),
            ),
            ("has_prices", model.has_prices().to_string()),
            ("currency", json!(model.currency()).to_string()),
            (
                "warnings",
                Value::from_iter(model.warnings().iter().map(|it| self.without_folders(it)))
                    .to_string(),
            ),
            ("options", json::list(model.variables().map(option))),
        ]
    }

    /// A message in which each file has only its name.
    pub fn without_folders(&self, message: &str) -> String {
        let folders = self
            .paths()
            .flat_map(|path| [Some(path.as_path()), path.parent()])
            .flatten()
            .map(Path::to_string_lossy);
        // Windows takes either separator.
        let folders = folders.filter(|it| !it.is_empty()).flat_map(|it| {
            let bare = it.strip_suffix(is_separator).unwrap_or(&it);
            ['/', MAIN_SEPARATOR].map(|separator| format!("{bare}{separator}"))
        });
        let mut folders: Vec<String> = folders.filter(|it| it.len() > 1).collect();
        folders.sort_by_key(|it| std::cmp::Reverse(it.len()));
        // A path starts a message or follows a space, and a quoted name such as `Road/Trail` does not.
        let strip = |text: String, folder: &String| text.replace(&format!(" {folder}"), " ");
        folders.iter().fold(format!(" {message}"), strip).trim_start_matches([' ', ':']).into()
    }
}
