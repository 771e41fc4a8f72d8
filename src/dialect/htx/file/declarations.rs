//! Directives and responses, which a page declares to its host.

use memchr::memmem;

use super::lint;
use super::marks::Element;
use super::markup::{MarkupTag, OPENER, Tags, name_at, trim};
use crate::dialect::lowering::Text;
use crate::dialect::{Declarations, Lowering};
use crate::error::{Result, Span, error, quote};
use crate::value::Value;

const QUERY: [&str; 10] = ["type", "action", "recordId", "slug", "id", "status", "order", "where", "howmany", "fields"];
/// What gives the value of a directive with no content. Only the first two serve in `<htx:NAME/>`.
const VALUE_ATTRIBUTES: [&str; 6] = ["value", "name", "condition", "by", "count", "list"];
const USUAL_HOWMANY: i64 = 10;

#[derive(Default)]
pub(super) struct Declared<'a> {
    /// With the opening tag of each.
    directives: Vec<(Span, &'a str, &'a str)>,
    responses: Vec<(Span, String, &'a str)>,
}

/// The `N` of `responseN`, which may be empty.
pub(super) fn response_suffix(name: &str) -> Option<&str> {
    name.strip_prefix("response").filter(|suffix| suffix.bytes().all(|byte| byte.is_ascii_alphabetic()))
}

impl<'a> Declared<'a> {
    pub(super) fn has_query(&self) -> bool {
        self.directives.iter().any(|(_, name, _)| QUERY.contains(name))
    }

    /// Whether `tag` is a response.
    pub(super) fn add_response(&mut self, tag: &MarkupTag<'a>) -> bool {
        let Some((suffix, text)) = response_suffix(tag.name).zip(tag.content) else { return false };
        let key = [tag.attribute("name").unwrap_or_default(), suffix].into_iter().find(|key| !key.is_empty());
        self.responses.push((tag.opener, key.unwrap_or("default").to_lowercase(), text));
        true
    }

    fn add_directive(&mut self, tag: &MarkupTag<'a>) {
        let attributes = &VALUE_ATTRIBUTES[..if tag.content.is_some() { VALUE_ATTRIBUTES.len() } else { 2 }];
        let value = (tag.content.filter(|content| !content.is_empty()))
            .or_else(|| attributes.iter().find_map(|name| tag.attribute(name)));
        self.directives.push((tag.opener, tag.name, value.unwrap_or_default()));
    }

    pub(super) fn read_around_block(&mut self, cx: &mut Lowering<'a>, text: Text<'a>) {
        let (tags, mut resume) = (Tags::new(text), 0);
        for start in memmem::find_iter(text.text.as_bytes(), OPENER) {
            match (start >= resume).then(|| tags.at(start)) {
                None => {}
                Some(Some(tag)) if tag.content.is_some() || response_suffix(tag.name).is_none() => {
                    resume = tag.end;
                    if !self.add_response(&tag) {
                        doubt_directive(cx, &tag);
                        self.add_directive(&tag);
                    }
                }
                Some(_) => {
                    let name = name_at(&text.text[start + OPENER.len()..]);
                    lint(cx, text.span.part(start..start + OPENER.len() + name.len()), |_| {
                        let help: String = match text.text[start + OPENER.len() + name.len()..].starts_with('.') {
                            true => "the name of a directive has no dot".into(),
                            false => format!("write {}", quote(&format!("<htx:{name}>value</htx:{name}>"))),
                        };
                        ("this is malformed or is not closed, so it is ignored".into(), Some(help.into()))
                    });
                }
            }
        }
    }

    /// All of such a `file` is the template, so its elements and responses are read with that.
    pub(super) fn read_without_block(&mut self, cx: &mut Lowering<'a>, file: Text<'a>) -> Result<()> {
        let (tags, mut resume) = (Tags::new(file), 0);
        for start in memmem::find_iter(file.text.as_bytes(), OPENER) {
            let Some(tag) = (start >= resume).then(|| tags.at(start)).flatten() else { continue };
            if QUERY.contains(&tag.name) {
                return Err(error!(Syntax, "the page has a query directive, but no block")
                    .with_help("put the template between `<htx>` and `</htx>`")
                    .at(tag.opener));
            } else if Element::named(tag.name).is_none() {
                resume = tag.end;
                if response_suffix(tag.name).is_none() {
                    self.add_directive(&tag);
                }
            }
        }
        if let Some(at) = file.text.find("</htx>") {
            lint(cx, file.span.part(at..at + "</htx>".len()), |_| {
                ("`</htx>` has no `<htx>` before it, so it is printed".into(), None)
            });
        }
        Ok(())
    }

    /// The last of a name wins.
    pub(super) fn finish(mut self) -> Declarations {
        self.responses.sort_by_key(|(opener, ..)| opener.start);
        let typed = |name: &str, text: &str| match name {
            "howmany" => trim(text).parse().ok().filter(|count| *count != 0).unwrap_or(USUAL_HOWMANY).into(),
            "fields" => Value::list(text.split(',').map(trim).filter(|_| !text.is_empty())),
            _ => Value::from(text),
        };
        Declarations {
            directives: Value::map(self.directives.iter().map(|(_, name, text)| (*name, typed(name, text)))),
            responses: Value::map(self.responses.iter().map(|(_, key, text)| (key.as_str(), *text))),
        }
    }
}

fn doubt_directive(cx: &mut Lowering<'_>, tag: &MarkupTag<'_>) {
    let name = tag.name;
    if Element::named(name).is_some() {
        lint(cx, tag.opener, |_| (format!("`{name}` stands outside the block, so it is never rendered"), None));
    } else if cx.is_linting
        && !QUERY.contains(&name)
        && let Some(nearest) = cx.suggest(name, QUERY)
    {
        lint(cx, tag.opener, |_| (format!("{} is no query directive", quote(name)), Some(nearest)));
    }
}
