//! The one error type, and what places it in a source.

mod advice;
mod findings;
mod report;
mod sources;
mod wording;

use std::fmt;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;
use std::sync::Arc;

pub(crate) use advice::Advice;
pub(crate) use findings::Findings;
pub use report::Report;
pub(crate) use sources::{Fragment, SourcePlace, Sources, Span};
pub(crate) use wording::{MOST_CANDIDATES, clip, did_you_mean, list_of, quote};

use crate::limits::{Bounds, Limit};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The source does not parse, or uses a form or function that the dialect lacks.
    Syntax,
    /// The source parses, but load-time validation refuses it or its options.
    Config,
    /// A variable, field, key or index is absent.
    Missing,
    /// An operand, argument or result has the wrong type.
    Type,
    /// The type is right but the value is unusable: overflow, division by zero, a bad regex.
    Value,
    /// A limit was passed, or the evaluation was cancelled or ran out of time.
    Limit,
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Syntax => "syntax",
            Self::Config => "config",
            Self::Missing => "missing",
            Self::Type => "type",
            Self::Value => "value",
            Self::Limit => "limit",
        })
    }
}

/// A fault in a source or in its evaluation, or a warning about a source.
///
/// It prints as one line; [`report`](Self::report) draws it under the source.
#[derive(Clone)]
pub struct Error(Box<Details>);

/// A failure of the host's own code. It becomes the [`source`](std::error::Error::source) of an [`Error`].
pub type HostError = Box<dyn std::error::Error + Send + Sync>;

#[derive(Clone, Debug)]
struct Cause(Arc<dyn std::error::Error + Send + Sync>);

// `Error` is promised to be both, and nothing here changes the cause.
impl UnwindSafe for Cause {}
impl RefUnwindSafe for Cause {}

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    message: String,
    help: Option<Advice>,
    limit: Option<Limit>,
    is_warning: bool,
    /// Whether it is about a variable or a function that a host could add.
    is_of_unknown_name: bool,
    /// In the coordinates of [`Sources`].
    span: Option<Span>,
    /// The part of the source that `span` lies in.
    fragment: Option<Fragment>,
    cause: Option<Cause>,
}

impl Details {
    fn place(&self) -> Option<&SourcePlace> {
        self.fragment.as_ref().map(|fragment| &fragment.place).filter(|place| !place.is_top())
    }

    fn location(&self) -> Option<String> {
        self.place().map(SourcePlace::to_string).filter(|location| !location.is_empty())
    }

    fn prefix(&self) -> String {
        self.location().map(|location| location + ": ").unwrap_or_default()
    }
}

impl Error {
    /// An error with no place in a source.
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            help: None,
            limit: None,
            is_warning: false,
            is_of_unknown_name: false,
            span: None,
            fragment: None,
            cause: None,
        }))
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What went wrong, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What the author can do about it.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_ref().map(|help| help.text.as_str())
    }

    /// The changes that would carry out the [`help`](Self::help), of which the author picks one: bytes of
    /// [`text`](Self::text), and what to write in their place.
    ///
    /// ```
    /// let error = polyexpr::Engine::new().compile(polyexpr::Dialect::Cel, "a and b").unwrap_err();
    /// assert_eq!(error.fixes(), [(2..5, "&&")]);
    /// ```
    pub fn fixes(&self) -> Vec<(Range<usize>, &str)> {
        match (&self.0.help, &self.0.fragment, self.0.span) {
            (Some(help), Some(fragment), Some(span)) => help.fixes_in(fragment, span).collect(),
            _ => Vec::new(),
        }
    }

    /// The limit that was passed. A deadline or a cancel flag gives an error of kind [`ErrorKind::Limit`] with none.
    pub fn limit(&self) -> Option<Limit> {
        self.0.limit
    }

    /// Whether the source compiles in spite of it.
    pub fn is_warning(&self) -> bool {
        self.0.is_warning
    }

    /// The text that [`span`](Self::span) refers to: the source or, in a structured source, the string at fault.
    pub fn text(&self) -> Option<&str> {
        self.0.fragment.as_ref()?.text.as_deref()
    }

    /// The bytes of [`text`](Self::text) that are at fault.
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.fragment.as_ref()?.range_of(self.0.span?)
    }

    /// Where in a structured source the fault is, as people write it: `layers[1].pos`.
    pub fn location(&self) -> Option<String> {
        self.0.location()
    }

    /// The [`location`](Self::location) as a JSON Pointer: `/layers/1/pos`.
    pub fn pointer(&self) -> Option<String> {
        self.0.place().map(SourcePlace::pointer)
    }

    /// Prints as the message, the source line with carets under the fault, and the help.
    pub fn report(&self) -> Report<'_> {
        Report::new(self)
    }

    #[cold]
    pub(crate) fn exceeded(limit: Limit, bounds: &Bounds) -> Self {
        Self::exceeded_value(limit, bounds.get(limit))
    }

    #[cold]
    pub(crate) fn exceeded_value(limit: Limit, value: usize) -> Self {
        let mut error = Self::new(ErrorKind::Limit, format!("{}: the limit `{limit}` is {value}", limit.complaint()));
        error.0.limit = Some(limit);
        error
    }

    #[cold]
    pub(crate) fn program_too_large(bounds: &Bounds) -> Self {
        let (limit, value) = (Limit::SourceBytes, bounds.get(Limit::SourceBytes));
        let mut error = Self::exceeded(limit, bounds);
        error.0.message = format!("the compiled program is too large: the limit `{limit}` is {value}");
        error.with_help("compiled, a source may take at most 64 times that")
    }

    /// Places the error, unless it has a more exact place already.
    #[cold]
    pub(crate) fn at(mut self, span: Span) -> Self {
        self.0.span.get_or_insert(span);
        self
    }

    /// Rewords it in its place, for a host that knows what the source stands in.
    #[must_use]
    pub fn with_message(mut self, message: impl Into<String>) -> Self {
        self.0.message = message.into();
        self
    }

    /// Sets the [`help`](Self::help), for a host that knows more of what the author can do. The
    /// [`fixes`](Self::fixes) go with the old help.
    #[must_use]
    pub fn with_help(self, help: impl Into<String>) -> Self {
        self.with_advice(help.into().into())
    }

    pub(crate) fn with_advice(self, help: Advice) -> Self {
        self.with_optional_help(Some(help))
    }

    pub(crate) fn with_optional_help(mut self, help: Option<Advice>) -> Self {
        self.0.help = help.or(self.0.help.take());
        self
    }

    /// Puts `context` before the message.
    pub(crate) fn prefixed(mut self, context: &str) -> Self {
        self.0.message = format!("{context}: {}", self.0.message);
        self
    }

    pub(crate) fn with_cause(mut self, cause: Option<HostError>) -> Self {
        self.0.cause = cause.map(|cause| Cause(cause.into()));
        self
    }

    pub(crate) fn with_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// Makes it a [warning](Self::is_warning), for a host that reports findings of its own.
    #[must_use]
    pub fn into_warning(mut self) -> Self {
        self.0.is_warning = true;
        self
    }

    pub(crate) fn of_unknown_name(mut self) -> Self {
        self.0.is_of_unknown_name = true;
        self
    }

    pub(crate) fn is_of_unknown_name(&self) -> bool {
        self.0.is_of_unknown_name
    }

    pub(crate) fn renaming(&self) -> Option<[&str; 2]> {
        self.0.help.as_ref()?.renamed()
    }

    pub(crate) fn raw_span(&self) -> Option<Span> {
        self.0.span
    }

    /// Attaches the text and the location that the span refers to.
    #[cold]
    pub(crate) fn located_in(mut self, sources: &Sources) -> Self {
        self.0.fragment = self.0.span.and_then(|span| sources.fragment_at(span)).cloned();
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.0.prefix(), self.0.message)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&*self.0.cause.as_ref()?.0)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Error")
            .field("kind", &self.kind())
            .field("message", &self.message())
            .field("help", &self.help())
            .field("location", &self.location())
            .field("span", &self.span())
            .finish()
    }
}

impl FromStr for Limit {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        one_of("limit", name, Self::ALL, Self::name)
    }
}

/// The choice with this `name`. `what` says what the choices are.
pub(crate) fn one_of<T: Copy>(what: &str, name: &str, choices: &[T], name_of: fn(T) -> &'static str) -> Result<T> {
    choices.iter().copied().find(|choice| name_of(*choice) == name).ok_or_else(|| {
        let names = || choices.iter().copied().map(name_of);
        let help =
            did_you_mean(name, names()).unwrap_or_else(|| format!("it must be one of {}", list_of(names())).into());
        Error::new(ErrorKind::Config, format!("unknown {what} {}", quote(name))).with_advice(help)
    })
}

/// `error!(Kind, "format", ...)` makes an [`Error`].
macro_rules! error {
    ($kind:ident, $($format:tt)+) => {
        $crate::error::Error::new($crate::error::ErrorKind::$kind, format!($($format)+))
    };
}
pub(crate) use error;
