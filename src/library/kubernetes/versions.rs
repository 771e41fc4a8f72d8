//! Semantic versions.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use semver::Version;

use crate::error::{Result, error, quote};
use crate::library::opaque::opaque_type;
use crate::runtime::{Args, Context, Cost, Function};
use crate::value::{Types as T, Val};

const PARSE: Cost = Cost::PerByte(8);

/// Build metadata is written, but never compared.
pub(crate) struct Semver(Version);
opaque_type!(Semver, "kubernetes.Semver");

/// A method that gives one of the three numbers.
macro_rules! number {
    ($field:ident) => {
        Function::new(stringify!($field), &[T::OPAQUE], T::INT, Cost::Fixed(1), |cx, args| {
            let number = args.opaque::<Semver>(cx, 0)?.0.$field;
            number.try_into().map(Val::Int).map_err(|_| error!(Value, "{number} is too large for an int"))
        })
        .method()
    };
}

pub(super) static FUNCTIONS: &[Function] = &[
    Function::new("semver", &[T::STRING, T::BOOL], T::OPAQUE, PARSE, |cx, args| {
        let text = args.text(0)?;
        cx.charge_memory(text.len())?;
        let version = parse(cx, args)?.map_err(|reason| {
            error!(Value, "{} is not a semantic version", quote(text)).with_help(reason.to_string())
        })?;
        cx.opaque_holding(Semver(version), text.len())
    })
    .optional(1)
    .doc("semver(s[, normalize])", "The SemVer 2.0.0 version, of the type `kubernetes.Semver`"),
    Function::new("isSemver", &[T::STRING, T::BOOL], T::BOOL, PARSE, |cx, args| {
        Ok(Val::Bool(parse(cx, args)?.is_ok()))
    })
    .optional(1)
    .doc("isSemver(s[, normalize])", "Whether `semver` takes the text"),
    number!(major).doc("v.major()", "The first number of the version"),
    number!(minor).doc("v.minor()", "The second number of the version"),
    number!(patch).doc("v.patch()", "The third number of the version"),
];

fn parse<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Result<Version, semver::Error>> {
    let text = match (args.text(0)?, args.values.get(1)) {
        (text, None | Some(Val::Bool(false))) => Cow::Borrowed(text),
        (text, Some(Val::Bool(true))) => cx.charge(8).map(|()| normalized(text).into())?,
        _ => return Err(args.mismatch()),
    };
    Ok(Version::parse(&text))
}

/// Without a `v` and leading zeros, and with three numbers. A short version with a suffix stays invalid.
fn normalized(text: &str) -> String {
    let text = text.strip_prefix('v').unwrap_or(text);
    let (numbers, suffix) = text.split_at(text.find(['-', '+']).unwrap_or(text.len()));
    let mut parts: Vec<_> = numbers.splitn(3, '.').map(without_leading_zeros).collect();
    if suffix.is_empty() {
        parts.resize(3, "0");
    }
    parts.join(".") + suffix
}

fn without_leading_zeros(number: &str) -> &str {
    match number.trim_start_matches('0') {
        "" => &number[..number.len().min(1)],
        rest => rest,
    }
}

impl Semver {
    pub(super) fn order(&self, other: &Self) -> Ordering {
        self.0.cmp_precedence(&other.0)
    }

    fn identity(&self) -> (u64, u64, u64, &str) {
        (self.0.major, self.0.minor, self.0.patch, &self.0.pre)
    }
}

impl PartialEq for Semver {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Hash for Semver {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl fmt::Display for Semver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
