//! The words by which people say what a sheet, a column or a cell is for.

/// Phrases between bars. Each is in lower case, with single spaces.
#[derive(Clone, Copy)]
pub(super) struct Words(&'static str);

pub(super) const FORBIDDING: Words = Words(
    "forbidden|exclusion|exclusions|excluded|exclude|excludes|incompatible|incompatibility|\
     incompatibilities|disallowed|invalid|conflict|conflicts|prohibited|banned|blacklist|\
     blocklist|impossible|illegal|unavailable|unsupported|not allowed|notallowed|not permitted|\
     not compatible|not available|not possible|not valid|not offered|not supported|verboten|\
     not sold|do not combine|blocked|denied|unallowed|non compatible|ausschluss|\
     ausschlüsse|nicht erlaubt|interdit|interdits|interdites|prohibido|prohibidos",
);

pub(super) const ALLOWING: Words = Words(
    "allowed|allow|valid|compatible|available|permitted|possible|offered|supported|ok|feasible|\
     erlaubt|autorisé|permitido",
);

/// Columns that say whether a row is allowed: in those words, and also by yes and no.
pub(super) const STATUS: Words = Words("status|rule|type|result|verdict|effect");
pub(super) const FITNESS: Words = Words("compatibility|validity|availability");

/// They may mean either.
pub(super) const LIMITING: Words =
    Words("restriction|restrictions|exception|exceptions|never|cannot|not|non|dont");

pub(super) const NOTES: Words = Words(
    "comment|comments|note|notes|remark|remarks|kommentar|bemerkung|bemerkungen|anmerkung|\
     commentaire|commentaires|remarque|remarques|comentario|comentarios|notas",
);

/// Notes too, in a table that names no new option.
pub(super) const LABELS: Words = Words(
    "reason|why|description|explanation|message|id|rule id|rule|rule name|no|nr|sku|part number|\
     article number|source|owner|author|grund|default",
);

pub(super) const PROSE_SHEETS: Words =
    Words("notes|readme|read me|instructions|about|help|changelog|change log|legend|cover");

pub(super) const PRICES: Words = Words(
    "price|prices|pricing|pricelist|surcharge|surcharges|upcharge|preis|preise|preisliste|\
     aufpreis|aufpreise|prix|tarif|tarifs|precio|precios|prezzo|prezzi|prijs",
);

/// A sheet of prices may also be named so.
pub(super) const COSTS: Words = Words("cost|costs|discount|discounts");

/// They make a name that has a word for price into that of an option.
pub(super) const GRADES: Words =
    Words("band|class|tier|group|level|range|category|segment|plan|type|model|point|code|list");

pub(super) const FREE: Words =
    Words("included|incl|free|standard|std|no charge|inklusive|serie|inclus");
pub(super) const BASE: Words = Words("base|base price|always|all|any");
pub(super) const AMOUNT: Words = Words("amount|delta|charge|fee|extra");
pub(super) const CURRENCY: Words = Words("currency|währung|devise|moneda");

pub(super) const LISTS: Words =
    Words("options|values|lists|list|features|attributes|choices|domains|optionen|werte");
pub(super) const OPTION: Words =
    Words("option|feature|attribute|variable|name|category|component|characteristic|merkmal");
pub(super) const VALUE: Words = Words("value|values|choice|selection|item|option|wert|valeur");

/// The usual names of those two columns.
pub(super) const LONG_FORM: Words =
    Words("option value|option values|feature value|attribute value|merkmal wert");

pub(super) const IF: Words = Words("if|when|condition|wenn|si");
pub(super) const THEN: Words = Words("then|dann|alors|entonces");
pub(super) const ELSE: Words = Words("else|otherwise|sonst|sinon");
pub(super) const RULE: Words = Words("rule|rules|constraint|constraints|regel");
pub(super) const ACTIVE: Words = Words("active|enabled|aktiv");
pub(super) const REQUIRES: Words = Words("requires|require|requirement|implies|needs");
pub(super) const EXCLUDES: Words = Words(
    "excludes|exclude|exclusion|forbids|conflicts with|is incompatible with|incompatible with",
);

impl Words {
    pub fn phrases(self) -> impl Iterator<Item = &'static str> {
        self.0.split('|')
    }

    /// Whether the text is one of them, but for case, digits and signs.
    pub fn is(self, text: &str) -> bool {
        let wording = wording(text);
        self.phrases().any(|it| it == wording)
    }

    pub fn starts(self, text: &str) -> bool {
        let wording = wording(text) + " ";
        self.phrases().any(|it| wording.strip_prefix(it).is_some_and(|rest| rest.starts_with(' ')))
    }

    pub fn ends(self, text: &str) -> bool {
        let wording = format!(" {}", wording(text));
        self.phrases().any(|it| wording.strip_suffix(it).is_some_and(|rest| rest.ends_with(' ')))
    }

    pub fn occurs_in(self, text: &str) -> bool {
        let wording = format!(" {} ", wording(text));
        self.phrases().any(|it| wording.contains(&format!(" {it} ")))
    }
}

/// The words of a text in lower case, with single spaces. `NotAllowed` has two.
pub(super) fn wording(text: &str) -> String {
    let (mut wording, mut last) = (String::new(), ' ');
    for letter in text.chars() {
        if letter.is_alphabetic() {
            let starts_word = !last.is_alphabetic() || last.is_lowercase() && letter.is_uppercase();
            wording.extend((starts_word && !wording.is_empty()).then_some(' '));
            wording.extend(letter.to_lowercase());
        }
        last = letter;
    }
    wording
}

/// Whether a cell says yes or no. `x` says yes, though beside ticks it may not.
pub(super) fn mark(text: &str) -> Option<bool> {
    const YES: &str = "x|yes|y|true|1|✓|✔|✅|☑|√|●|•|■|ja|oui|sí|wahr|vrai";
    const NO: &str = "no|n|false|0|-|–|—|✗|✘|❌|☐|nein|non|falsch|faux|n/a";
    if text.len() > 16 {
        return None;
    }
    let lower = text.trim_end_matches('\u{fe0f}').to_lowercase();
    let among = |words: Words| words.phrases().any(|it| it == lower);
    (among(Words(YES)) || among(ALLOWING))
        .then_some(true)
        .or((among(Words(NO)) || among(FORBIDDING)).then_some(false))
}

/// Whether a cell stands for every value, if it is no value itself.
pub(super) fn is_any(text: &str) -> bool {
    let bare = text.trim_matches(['(', ')', '<', '>', '[', ']']);
    ["any", "all", "anything", "any value"].iter().any(|it| bare.eq_ignore_ascii_case(it))
}

/// Whether a column is named as one of notes. `# of doors` is a number of things.
pub(super) fn names_notes(name: &str) -> bool {
    match name.strip_prefix('#') {
        Some(rest) => !Words("of").starts(rest),
        None => NOTES.is(name) || NOTES.ends(name) && Words("internal|my|our").starts(name),
    }
}

pub(super) fn names_prices(name: &str) -> bool {
    let qualifiers = wording(name).replace("list price", "price");
    PRICES.occurs_in(name) && !GRADES.occurs_in(&qualifiers)
}

/// The names in a corner such as `Model \ Colour`.
pub(super) fn corner(name: &str) -> Option<(&str, &str)> {
    ["\\", "/", " vs ", " x ", "×"]
        .iter()
        .find_map(|sign| name.split_once(sign))
        .map(|it| (it.0.trim(), it.1.trim()))
        .filter(|it| !it.0.is_empty() && !it.1.is_empty())
}
