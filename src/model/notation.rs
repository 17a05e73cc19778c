//! Numbers as people type them: `1.299,00 €`, `$1,299.00`, `-5`, `16 GB`.

/// The decimals that a number can have.
pub(crate) const DECIMALS: u8 = 9;

/// The number 1, in the units in which numbers are held.
pub(crate) const ONE: i128 = 10i128.pow(DECIMALS as u32);

const MAX_WHOLE_DIGITS: usize = 18;

/// A number among words, before it is known which of its marks is the decimal one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Figure<'a> {
    pub before: &'a str,
    pub after: &'a str,
    is_negative: bool,
    digits: &'a str,
}

/// Why a figure has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    /// As `1,299`, which is above 1000 in one country and below 2 in the next.
    Ambiguous,
    Malformed,
    TooLong,
}

impl Doubt {
    pub fn predicate(self) -> &'static str {
        match self {
            Doubt::Ambiguous => {
                "may have decimals or thousands; write it with no separator, or with two or four decimals"
            }
            Doubt::Malformed => "is not a number",
            Doubt::TooLong => "has over 18 digits or 9 decimals; round it",
        }
    }
}

const MINUSES: [char; 3] = ['-', '−', '–'];
const SPACERS: [char; 3] = [' ', '\'', '’'];

impl<'a> Figure<'a> {
    /// The first number in a tidy text. Brackets around it all are a minus, as in accounts.
    pub fn of(text: &'a str) -> Option<Self> {
        let bracketed = text.strip_prefix('(').and_then(|it| it.strip_suffix(')'));
        let text = bracketed.unwrap_or(text);
        let is_digit = |letter: char| letter.is_ascii_digit();
        let mut start = text.find(is_digit)?;
        let lead = text[..start].strip_suffix(['.', ',']);
        start -= usize::from(lead.is_some_and(|it| !it.ends_with(char::is_alphabetic)));
        let is_inner = |(at, letter): &(usize, char)| {
            let goes_on = || text[start + at + letter.len_utf8()..].starts_with(is_digit);
            is_digit(*letter) || (SPACERS.contains(letter) || ".,".contains(*letter)) && goes_on()
        };
        let end = text[start..].char_indices().find(|it| !is_inner(it));
        let (digits, after) = text[start..].split_at(end.map_or(text.len() - start, |it| it.0));
        // `12,-` is a round amount.
        let round = after.strip_prefix(['.', ',']).and_then(|it| it.strip_prefix(MINUSES));
        let (mut before, mut minuses) = (text[..start].trim(), usize::from(bracketed.is_some()));
        if let Some(rest) = before.strip_prefix(MINUSES).or_else(|| {
            // In `A-4` it is a hyphen, and in `EUR -4` a sign.
            before.strip_suffix(MINUSES).filter(|it| !it.ends_with(char::is_alphabetic))
        }) {
            (before, minuses) = (rest, minuses + 1);
        }
        let (before, after) = (before.trim_matches(['+', ' ']), round.unwrap_or(after).trim());
        Some(Figure { before, after, is_negative: minuses > 0, digits })
    }

    /// The decimal mark that the digits alone show to be in use, whether or not they have it.
    pub fn convention(&self) -> Option<char> {
        let (at, mark) = self.digits.char_indices().rfind(|it| ".,".contains(it.1))?;
        let (whole, decimals) = (&self.digits[..at], &self.digits[at + 1..]);
        let may_group = (1..=3).contains(&whole.len()) && !whole.starts_with('0');
        match mark {
            _ if whole.contains(mark) => Some(other(mark)),
            _ if decimals.len() == 3 && may_group => None,
            _ => Some(mark),
        }
    }

    /// The value, in units of which `ONE` make 1, and its decimals as typed. `convention` is the
    /// decimal mark of the numbers around it.
    pub fn value(&self, convention: Option<char>) -> Result<(i128, u8), Doubt> {
        let mark = match self.convention().or(convention) {
            None if self.digits.contains(['.', ',']) => return Err(Doubt::Ambiguous),
            mark => mark.unwrap_or('.'),
        };
        let (whole, decimals) = self.digits.split_once(mark).unwrap_or((self.digits, ""));
        let groups: Vec<&str> = whole.split(|letter: char| !letter.is_ascii_digit()).collect();
        // Lakhs come in twos.
        let is_grouped = match groups[..] {
            [first, ref middle @ .., last] => {
                (1..=3).contains(&first.len())
                    && middle.iter().all(|it| matches!(it.len(), 2 | 3))
                    && last.len() == 3
            }
            _ => true,
        };
        if !is_grouped || !decimals.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(Doubt::Malformed);
        }
        let (whole, places) = (groups.concat(), usize::from(DECIMALS));
        let needed = decimals.trim_end_matches('0');
        if whole.trim_start_matches('0').len() > MAX_WHOLE_DIGITS || needed.len() > places {
            return Err(Doubt::TooLong);
        }
        let size: i128 = format!("{whole}{needed:0<places$}").parse().or(Err(Doubt::Malformed))?;
        Ok((if self.is_negative { -size } else { size }, decimals.len().min(places) as u8))
    }
}

fn other(mark: char) -> char {
    if mark == '.' { ',' } else { '.' }
}

/// The decimal mark on which all the figures that show one agree.
pub(crate) fn common_convention<'a>(figures: impl Iterator<Item = Figure<'a>>) -> Option<char> {
    let mut shown = figures.filter_map(|it| it.convention());
    shown.next().filter(|&first| shown.all(|it| it == first))
}

#[cfg(test)]
mod tests {
    use super::{Doubt, Figure, ONE};

    fn hundredths(text: &str) -> Result<i128, Doubt> {
        Ok(Figure::of(text).unwrap().value(None)?.0 * 100 / ONE)
    }

    #[test]
    fn every_usual_way_to_write_an_amount_gives_its_value() {
        for text in
            ["1.299,00 €", "$1,299.00", "1 299", "CHF 1'299.-", "1299", "+1299,0", "1 299,00"]
        {
            assert_eq!(hundredths(text), Ok(129_900), "{text}");
        }
        for text in ["-0,50", "−.5", "($0.50)", "-$0.50", "$-0.5", "EUR -0.50", "- 0.500"] {
            assert_eq!(hundredths(text), Ok(-50), "{text}");
        }
        assert_eq!(hundredths("₹1,29,900"), Ok(12_990_000));
    }

    #[test]
    fn a_doubtful_figure_has_no_value() {
        assert_eq!(["1,299", "12.500"].map(hundredths), [Err(Doubt::Ambiguous); 2]);
        assert_eq!(["1,2,3", "12 34", "1.2,3.4"].map(hundredths), [Err(Doubt::Malformed); 3]);
        assert_eq!(["0.1234567891", &"9".repeat(19)].map(hundredths), [Err(Doubt::TooLong); 2]);
    }
}
