//! XML as a stream of tags and text.
//!
//! `quick-xml` parses the tags. It would gather each text, comment and CDATA section whole, and
//! one of those can be most of a file, so they are taken from the input here, piece by piece.

mod entities;
mod tag;
mod text;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

pub(super) use tag::Tag;
pub(super) use text::Text;

use super::input::{Input, from_io, newlines};
use super::quote;
use crate::error::{Error, Result};
use crate::limits::MAX_NESTING;
use entities::Entities;

/// Takes a piece of text and the line on which it starts.
pub(super) type Sink<'s> = &'s mut dyn FnMut(&str, u64) -> Result<()>;

pub(super) struct Xml<'a> {
    reader: Reader<Input<'a>>,
    markup: Vec<u8>,
    /// The name and line of each open element.
    open: Vec<(String, u64)>,
    /// The last tag closed itself, as in `<a/>`.
    is_empty: bool,
    entities: Entities,
}

impl<'a> Xml<'a> {
    pub fn new(input: Input<'a>) -> Self {
        let mut reader = Reader::from_reader(input);
        reader.config_mut().check_end_names = false;
        reader.config_mut().allow_unmatched_ends = true;
        let entities = Entities::default();
        Xml { reader, markup: Vec::new(), open: Vec::new(), is_empty: false, entities }
    }

    /// Opens the next child of the open element, or closes that element and returns `None`. At
    /// the top level, `None` is the end of the input. Text on the way goes to the sink.
    pub fn next(&mut self, sink: Sink) -> Result<Option<Tag>> {
        if std::mem::take(&mut self.is_empty) {
            self.open.pop();
            return Ok(None);
        }
        loop {
            if !self.pass_text(sink)? {
                return self.expect_all_closed().map(|()| None);
            }
            let line = self.reader.get_mut().line();
            self.markup.clear();
            let event = self.reader.read_event_into(&mut self.markup);
            let event = event.map_err(|error| malformed(error).at_line(line))?;
            match &event {
                Event::Start(start) | Event::Empty(start) => {
                    self.is_empty = matches!(event, Event::Empty(_));
                    let tag = tag_of(start, line, &mut self.entities);
                    return self.enter(tag.map_err(|error| error.at_line(line))?).map(Some);
                }
                Event::End(end) => return close(self.open.pop(), end.name().0, line).map(|_| None),
                Event::DocType(doctype) => {
                    self.entities.declare(doctype).map_err(|error| error.at_line(line))?;
                }
                Event::GeneralRef(name) => {
                    sink(&self.entities.resolve(name).map_err(|error| error.at_line(line))?, line)?;
                }
                Event::Decl(_) | Event::PI(_) => {}
                _ => return Err(Error::invalid("malformed XML, expected a tag").at_line(line)),
            }
        }
    }

    /// As `next`, where no text belongs.
    pub fn child(&mut self) -> Result<Option<Tag>> {
        self.next(&mut expect_blank)
    }

    /// Sends the text of an element without children to the sink, and closes the element.
    pub fn stream(&mut self, tag: &Tag, sink: Sink) -> Result<()> {
        self.next(sink)?.map_or(Ok(()), |child| Err(child.unsupported_in(tag)))
    }

    /// The text of an element without children. Closes the element.
    pub fn text(&mut self, tag: &Tag) -> Result<Text> {
        let mut text = Text::new(tag.line);
        self.stream(tag, &mut |piece, line| text.push(piece, line))?;
        Ok(text)
    }

    /// Closes the open element, whatever it holds.
    pub fn skip(&mut self) -> Result<()> {
        let depth = self.open.len();
        while self.open.len() >= depth {
            self.next(&mut |_, _| Ok(()))?;
        }
        Ok(())
    }

    /// The root is closed.
    pub fn expect_end(&mut self, root: &Tag) -> Result<()> {
        let cause = format!("follows </{}>, expected the end of the input", root.name);
        self.child()?.map_or(Ok(()), |tag| Err(tag.invalid(cause)))
    }

    fn enter(&mut self, tag: Tag) -> Result<Tag> {
        if self.open.len() == MAX_NESTING {
            let cause = format!("elements are nested past the limit of {MAX_NESTING}");
            return Err(Error::limit(cause).at_line(tag.line));
        }
        self.open.push((tag.name.clone(), tag.line));
        Ok(tag)
    }

    /// Goes on to the next tag or reference. Returns whether there is one.
    fn pass_text(&mut self, sink: Sink) -> Result<bool> {
        const CDATA: &str = "<![CDATA[";
        const COMMENT: &str = "<!--";
        loop {
            let input = self.reader.get_mut();
            let line = input.line();
            let ahead = input.peek(CDATA.len())?;
            let length = memchr::memchr2(b'<', b'&', ahead.as_bytes()).unwrap_or(ahead.len());
            if length > 0 {
                sink(&ahead[..length], line)?;
                input.advance(length);
            } else if ahead.starts_with(COMMENT) {
                input.advance(COMMENT.len());
                self.pass_until("-->", "a comment", &mut |_, _| Ok(()))?;
            } else if ahead.starts_with(CDATA) {
                input.advance(CDATA.len());
                self.pass_until("]]>", "a CDATA section", sink)?;
            } else {
                return Ok(!ahead.is_empty());
            }
        }
    }

    fn pass_until(&mut self, end: &str, what: &str, sink: Sink) -> Result<()> {
        let input = self.reader.get_mut();
        let first_line = input.line();
        loop {
            let line = input.line();
            let ahead = input.peek(2 * end.len())?;
            if let Some(length) = memchr::memmem::find(ahead.as_bytes(), end.as_bytes()) {
                sink(&ahead[..length], line)?;
                input.advance(length + end.len());
                return Ok(());
            }
            if ahead.len() < 2 * end.len() {
                let cause = format!("{what} is never closed, expected `{end}`");
                return Err(Error::invalid(cause).at_line(first_line));
            }
            // The last two bytes may begin the end mark.
            let length = (ahead.len() - 2..).find(|&at| ahead.is_char_boundary(at)).unwrap_or(0);
            sink(&ahead[..length], line)?;
            input.advance(length);
        }
    }

    fn expect_all_closed(&mut self) -> Result<()> {
        let Some((name, line)) = self.open.last() else { return Ok(()) };
        let cause = format!("the input ends too early, expected </{name}> to close line {line}");
        Err(Error::invalid(cause).at_line(self.reader.get_mut().line()))
    }
}

fn malformed(error: quick_xml::Error) -> Error {
    match error {
        quick_xml::Error::Io(error) => from_io(&error),
        error => Error::invalid(format!("malformed XML: {error}")),
    }
}

fn tag_of(start: &BytesStart, line: u64, entities: &mut Entities) -> Result<Tag> {
    let name = start.name().0;
    let is_name_part = |letter: char| letter.is_alphanumeric() || "_-:.".contains(letter);
    if !name.starts_with(char::is_alphabetic) || !name.chars().all(is_name_part) {
        let cause = format!("found {} after `<`, expected an element's name", quote(name));
        return Err(Error::invalid(cause));
    }
    let mut attributes = Vec::new();
    for attribute in start.attributes() {
        let malformed = |error| Error::invalid(format!("malformed attribute in <{name}>: {error}"));
        let attribute = attribute.map_err(malformed)?;
        attributes.push((attribute.key.0.into(), entities.expand(&attribute.value)?));
    }
    Ok(Tag { name: name.into(), line, attributes })
}

fn close(open: Option<(String, u64)>, name: &str, line: u64) -> Result<()> {
    let expected = match open {
        Some((open, _)) if open == name => return Ok(()),
        Some((open, line)) => format!("expected </{open}> to close line {line}"),
        None => "but no element is open".into(),
    };
    let found = quote(&format!("</{name}>"));
    Err(Error::invalid(format!("found {found}, {expected}")).at_line(line))
}

/// A sink for places where no text belongs.
pub(super) fn expect_blank(text: &str, line: u64) -> Result<()> {
    let Some(word) = text.split_ascii_whitespace().next() else { return Ok(()) };
    let blank = text.len() - text.trim_ascii_start().len();
    let cause = format!("found the text {}, expected a tag", quote(word));
    Err(Error::invalid(cause).at_line(line + newlines(&text.as_bytes()[..blank])))
}
