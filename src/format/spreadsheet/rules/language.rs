//! The names and values that a rule can use, in any case where that leaves no doubt.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use crate::error::Error;
use crate::format::spreadsheet::pattern::Lexicon;
use crate::format::spreadsheet::words::mark;
use crate::model::{Model, Var};

/// The names and the symbols of a model, in lower case.
#[derive(Default)]
pub(super) struct Index {
    names: FxHashMap<String, Vec<Var>>,
    pub values: FxHashMap<String, Vec<(Var, i64)>>,
}

pub(super) struct Language<'m> {
    pub model: &'m Model,
    index: OnceCell<Index>,
    lexicons: FxHashMap<Var, Lexicon<'m>>,
    pub warnings: Vec<Error>,
}

impl<'m> Language<'m> {
    pub fn new(model: &'m Model) -> Self {
        Language {
            model,
            index: OnceCell::new(),
            lexicons: FxHashMap::default(),
            warnings: Vec::new(),
        }
    }

    pub fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let (model, mut index) = (self.model, Index::default());
            for var in model.variables().take(model.shown_count()) {
                index.names.entry(model.name(var).to_lowercase()).or_default().push(var);
                let is_named = model.is_symbolic(var) && !model.is_feature(var);
                for value in model.domain(var).values().take_while(|_| is_named) {
                    index
                        .values
                        .entry(model.symbol_text(value).to_lowercase())
                        .or_default()
                        .push((var, value));
                }
            }
            index
        })
    }

    pub fn variable(&self, name: &str) -> Option<Var> {
        let alike = || {
            self.index().names.get(&name.to_lowercase()).filter(|it| it.len() == 1).map(|it| it[0])
        };
        self.model.find(name).filter(|var| var.index() < self.model.shown_count()).or_else(alike)
    }

    pub fn lexicon(&mut self, var: Var) -> &Lexicon<'m> {
        self.lexicons.entry(var).or_insert_with(|| Lexicon::new(self.model, var))
    }

    pub fn value(&self, var: Var, text: &str) -> Option<i64> {
        Lexicon::new(self.model, var).value(text).or_else(|| {
            let mut alike =
                self.index().values.get(&text.to_lowercase())?.iter().filter(|it| it.0 == var);
            alike.next().filter(|_| alike.next().is_none()).map(|it| it.1)
        })
    }

    /// The value that says yes, of a variable that has one for yes and one for no.
    pub fn yes(&self, var: Var) -> Option<i64> {
        let domain = Some(self.model.domain(var)).filter(|it| it.size() == 2)?;
        let saying = |answer| {
            domain.values().find(|&it| mark(&self.model.value_text(var, it)) == Some(answer))
        };
        saying(false).and(saying(true))
    }
}
