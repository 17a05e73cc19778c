//! Numbers, dates and times as their formats show them, but with nothing rounded away.

use crate::model::currency_named;

/// A number with the zeros and the percent sign of a format such as `000` or `0.0%`. No digit is
/// rounded away, so different numbers stay different values.
pub(super) fn number(number: f64, format: &str) -> String {
    let pattern = format.strip_suffix('%').unwrap_or(format);
    let is_known = !pattern.is_empty() && pattern.bytes().all(|byte| b"0.#,".contains(&byte));
    let is_percent = is_known && pattern != format;
    let (whole_zeros, decimal_zeros) = match pattern.split_once('.').unwrap_or((pattern, "")) {
        (whole, decimals) if is_known => {
            (whole.matches('0').count(), decimals.matches('0').count())
        }
        _ => (0, 0),
    };
    // A spreadsheet keeps 15 digits.
    let scaled = number.abs() * if is_percent { 100.0 } else { 1.0 };
    let digits = format!("{scaled:.14e}").parse().unwrap_or(scaled).to_string();
    let (whole, decimals) = digits.split_once('.').unwrap_or((&digits, ""));
    let sign = if number < 0.0 { "-" } else { "" };
    let point = if decimals.is_empty() && decimal_zeros == 0 { "" } else { "." };
    let (whole_zeros, decimal_zeros) = (whole_zeros.min(255), decimal_zeros.min(255));
    let percent = if is_percent { "%" } else { "" };
    format!("{sign}{whole:0>whole_zeros$}{point}{decimals:0<decimal_zeros$}{percent}")
}

/// The currency that a format such as `[$€-407]0.00` or `"$"#,##0` shows.
pub(super) fn currency(format: &str) -> Option<String> {
    let first = format.split(';').next()?;
    if let Some(sign) = first.split_once("[$").and_then(|it| it.1.split(['-', ']']).next()) {
        return currency_named(sign);
    }
    let is_filler =
        |letter: char| letter.is_ascii() && !letter.is_ascii_alphabetic() && letter != '$';
    first.split(is_filler).filter(|it| !it.is_empty()).find_map(currency_named)
}

/// A time of day or a duration, in days. A format that would hide a part of it is not followed.
pub(super) fn time(days: f64, format: &str) -> String {
    let format = format.split(';').next().unwrap_or_default().to_lowercase();
    let code =
        format.rsplit_once("[$").and_then(|it| it.1.split_once(']')).map_or(&*format, |it| it.1);
    let (sign, millis) =
        (if days < 0.0 { "-" } else { "" }, (days.abs() * 86_400_000.0).round() as u64);
    let (hours, minutes, seconds) = (millis / 3_600_000, millis / 60_000, millis / 1000);
    let shown = code.split_once('.').map_or(0, |it| it.1.matches('0').count().min(3));
    let fraction = format!("{:03}", millis % 1000);
    let fraction = &fraction[..fraction.trim_end_matches('0').len().max(shown)];
    let tail = match fraction {
        "" if seconds % 60 == 0 && !code.contains('s') => String::new(),
        "" => format!(":{:02}", seconds % 60),
        _ => format!(":{:02}.{fraction}", seconds % 60),
    };
    let width = |doubled: &str| if code.contains(doubled) || code.is_empty() { 2 } else { 1 };
    let has_hours = code.contains('h')
        || !code.contains('s') && !code.contains("[m")
        || hours > 0 && !code.contains('[');
    let text = if code.contains("[s") {
        format!("{seconds}{}{fraction}", if fraction.is_empty() { "" } else { "." })
    } else if !has_hours {
        format!("{minutes:0width$}{tail}", width = width("mm"))
    } else if code.contains("am/pm") && hours < 24 {
        let half = if hours < 12 { "AM" } else { "PM" };
        format!(
            "{:0width$}:{:02}{tail} {half}",
            (hours + 11) % 12 + 1,
            minutes % 60,
            width = width("hh")
        )
    } else {
        format!("{hours:0width$}:{:02}{tail}", minutes % 60, width = width("hh"))
    };
    format!("{sign}{text}")
}

/// A date, with the part of its day that has passed.
pub(super) fn date(date: &str, days: f64) -> String {
    Some(time(days, ""))
        .filter(|it| it != "00:00")
        .map_or(date.into(), |time| format!("{date} {time}"))
}

#[cfg(test)]
mod tests {
    use super::{currency, time};

    #[test]
    fn a_time_reads_as_its_format_shows_it_unless_that_hides_a_part() {
        for (seconds, format, expected) in [
            (30_600.0, "h:mm", "8:30"),
            (30_600.0, "hh:mm:ss", "08:30:00"),
            (30_615.0, "h:mm", "8:30:15"),
            (48_600.0, "[$-409]h:mm AM/PM", "1:30 PM"),
            (129_600.0, "[h]:mm", "36:00"),
            (90.0, "mm:ss", "01:30"),
            (5400.0, "[mm]:ss", "90:00"),
            (5400.0, "mm:ss", "1:30:00"),
            (61.5, "m:ss.00", "1:01.50"),
            (-1800.0, "[h]:mm", "-0:30"),
            (3599.9999, "", "01:00"),
        ] {
            assert_eq!(time(seconds / 86_400.0, format), expected, "{format}");
        }
    }

    #[test]
    fn a_format_names_its_currency() {
        let formats = ["[$€-407]0.00", "\"$\"#,##0_);(0)", "0.00\\ \"CHF\"", "[$-409]0", "General"];
        assert_eq!(formats.map(|it| currency(it).unwrap_or_default()), ["EUR", "$", "CHF", "", ""]);
    }
}
