//! Positions in a source.
//!
//! A structured source holds many strings. They are numbered as if laid end to end, so that a span is two small
//! numbers in every stage, and the string and its place in the tree are looked up only for an error.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use smol_str::SmolStr;

use super::wording::clip;

/// A range of bytes in the coordinates of [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    pub(crate) fn new(start: u32, end: u32) -> Self {
        Self { start, end }
    }

    /// From the start of this span to the end of `last`.
    pub(crate) fn to(self, last: Self) -> Self {
        Self::new(self.start, last.end)
    }

    /// The bytes `range` of this span.
    pub(crate) fn part(self, range: Range<usize>) -> Self {
        Self::new(self.start + range.start as u32, self.start + range.end as u32)
    }
}

/// A place in a structured source. Places share their ancestors.
#[derive(Clone, Debug, Default)]
pub(crate) struct SourcePlace(Option<Arc<(SourcePlace, PlaceStep)>>);

#[derive(Debug)]
enum PlaceStep {
    Key(SmolStr),
    /// A key that a pointer needs and a reader does not, such as that of a marker.
    UnspokenKey(SmolStr),
    Index(usize),
}

impl SourcePlace {
    pub(crate) fn key(&self, key: &str) -> Self {
        Self(Some(Arc::new((self.clone(), PlaceStep::Key(key.into())))))
    }

    pub(crate) fn unspoken_key(&self, key: &str) -> Self {
        Self(Some(Arc::new((self.clone(), PlaceStep::UnspokenKey(key.into())))))
    }

    pub(crate) fn index(&self, index: usize) -> Self {
        Self(Some(Arc::new((self.clone(), PlaceStep::Index(index)))))
    }

    pub(crate) fn is_top(&self) -> bool {
        self.0.is_none()
    }

    fn steps(&self) -> impl Iterator<Item = &PlaceStep> {
        let upwards = std::iter::successors(self.0.as_deref(), |(parent, _)| parent.0.as_deref());
        upwards.map(|(_, step)| step).collect::<Vec<_>>().into_iter().rev()
    }

    pub(crate) fn pointer(&self) -> String {
        let segment = |step: &PlaceStep| match step {
            PlaceStep::Key(key) | PlaceStep::UnspokenKey(key) => {
                format!("/{}", key.replace('~', "~0").replace('/', "~1"))
            }
            PlaceStep::Index(index) => format!("/{index}"),
        };
        self.steps().map(segment).collect()
    }
}

impl fmt::Display for SourcePlace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_plain = |key: &str| !key.is_empty() && key.chars().all(|c| c.is_alphanumeric() || "_-$".contains(c));
        let spoken = self.steps().filter(|step| !matches!(step, PlaceStep::UnspokenKey(_)));
        spoken.enumerate().try_for_each(|(at, step)| match step {
            PlaceStep::Key(key) if is_plain(key) => write!(f, "{}{}", if at == 0 { "" } else { "." }, clip(key)),
            PlaceStep::Key(key) | PlaceStep::UnspokenKey(key) => write!(f, "[{:?}]", clip(key)),
            PlaceStep::Index(index) => write!(f, "[{index}]"),
        })
    }
}

/// One string of a source, or one other part of a structured source.
#[derive(Clone, Debug)]
pub(crate) struct Fragment {
    start: u32,
    pub(crate) text: Option<SmolStr>,
    pub(crate) place: SourcePlace,
}

impl Fragment {
    fn span(&self) -> Span {
        Span::new(self.start, self.start + self.text.as_ref().map_or(0, |text| text.len() as u32))
    }

    /// `span` as a range of this fragment's text.
    pub(crate) fn range_of(&self, span: Span) -> Option<Range<usize>> {
        let text = self.text.as_ref()?;
        let start = text.floor_char_boundary(span.start.saturating_sub(self.start) as usize);
        Some(start..text.ceil_char_boundary(span.end.saturating_sub(self.start) as usize).max(start))
    }
}

/// The fragments of one source, in the order of their spans.
#[derive(Debug, Default)]
pub(crate) struct Sources {
    /// Apart from the rest, since most sources are one string.
    first: Option<Fragment>,
    rest: Vec<Fragment>,
}

impl Sources {
    /// Adds a fragment and gives the span of the whole of it.
    pub(crate) fn add(&mut self, text: Option<&str>, place: SourcePlace) -> Span {
        let start = self.rest.last().or(self.first.as_ref()).map_or(0, |last| last.span().end + 1);
        let fragment = Fragment { start, text: text.map(SmolStr::new), place };
        let span = fragment.span();
        match self.first {
            None => self.first = Some(fragment),
            Some(_) => self.rest.push(fragment),
        }
        span
    }

    pub(crate) fn fragment_at(&self, span: Span) -> Option<&Fragment> {
        let before = self.rest.partition_point(|fragment| fragment.start <= span.start);
        self.rest[..before].last().or(self.first.as_ref())
    }

    /// The source, if it is one string.
    pub(crate) fn only_text(&self) -> Option<&str> {
        self.first.as_ref().filter(|first| self.rest.is_empty() && first.place.is_top())?.text.as_deref()
    }

    pub(crate) fn text_at(&self, span: Span) -> Option<&str> {
        let fragment = self.fragment_at(span)?;
        fragment.text.as_ref()?.get(fragment.range_of(span)?)
    }

    /// Roughly the bytes that it holds.
    pub(crate) fn weight(&self) -> usize {
        let weigh = |fragment: &Fragment| 2 * size_of::<Fragment>() + fragment.text.as_ref().map_or(0, SmolStr::len);
        self.first.iter().chain(&self.rest).map(weigh).sum()
    }
}
