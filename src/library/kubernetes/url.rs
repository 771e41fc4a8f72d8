//! URLs as Go's `net/url` reads them. Nothing but the scheme's case is normalised, so a WHATWG parser would not do.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use ahash::AHashMap;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

use crate::error::{Result, error, quote};
use crate::library::opaque::opaque_type;
use crate::runtime::{Args, Context, Cost, Function};
use crate::value::{Types as T, Val};

const ONE: Cost = Cost::Fixed(1);
/// What `getQuery` holds for each pair while it works.
const BYTES_PER_PAIR: usize = 192;

/// What each part may hold unescaped, besides letters and digits.
const IN_HOST: &[u8] = b"-_.~!$&'()*+,;=:[]<>\"";
const IN_USER: &[u8] = b"-_.~!$&'()*+,;=:@%";
const IN_PATH: &[u8] = b"-_.~!$&'()*+,;=:@%/[]";
/// What is escaped when a path is encoded anew.
const ESCAPED_IN_PATH: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'_')
    .remove(b'.')
    .remove(b'~')
    .remove(b'$')
    .remove(b'&')
    .remove(b'+')
    .remove(b',')
    .remove(b'/')
    .remove(b':')
    .remove(b';')
    .remove(b'=')
    .remove(b'@');

#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Url {
    /// With the scheme in lower case.
    text: Box<str>,
    parts: Parts,
}
opaque_type!(Url, "kubernetes.URL");

/// Where the parts lie in the text.
#[derive(Default, PartialEq, Eq, Hash)]
struct Parts {
    scheme: Range<usize>,
    host: Range<usize>,
    path: Range<usize>,
    query: Range<usize>,
}

pub(super) static FUNCTIONS: &[Function] = &[
    Function::new("url", &[T::STRING], T::OPAQUE, Cost::PerByte(12), |cx, args| {
        let text = args.text(0)?;
        cx.charge_memory(text.len())?;
        let url = Url::parse(text).map_err(|reason| error!(Value, "{} is not a URL: {reason}", quote(text)))?;
        cx.opaque_holding(url, text.len())
    })
    .doc("url(s)", "The absolute URL or absolute path, of the type `kubernetes.URL`"),
    Function::new("isURL", &[T::STRING], T::BOOL, Cost::PerByte(4), |_, args| {
        Ok(Val::Bool(validate(args.text(0)?).is_ok()))
    })
    .doc("isURL(s)", "Whether the text is a scheme and `:` with anything valid after it, a path from `/`, or `*`"),
    Function::new("getScheme", &[T::OPAQUE], T::STRING, ONE, |cx, args| {
        args.opaque::<Url>(cx, 0).map(|url| Val::Str(url.part(&url.parts.scheme)))
    })
    .method()
    .doc("u.getScheme()", "The scheme in lower case, or `''`"),
    Function::new("getHost", &[T::OPAQUE], T::STRING, Cost::Fixed(4), |cx, args| host(cx, args).map(Val::Str))
        .method()
        .doc("u.getHost()", "The host with its port and brackets, or `''`"),
    Function::new("getHostname", &[T::OPAQUE], T::STRING, Cost::Fixed(4), |cx, args| {
        let (name, _) = split_port(host(cx, args)?);
        Ok(Val::Str(name.strip_prefix('[').and_then(|name| name.strip_suffix(']')).unwrap_or(name)))
    })
    .method()
    .doc("u.getHostname()", "The host without its port and brackets"),
    Function::new("getPort", &[T::OPAQUE], T::STRING, Cost::Fixed(4), |cx, args| {
        Ok(Val::Str(split_port(host(cx, args)?).1))
    })
    .method()
    .doc("u.getPort()", "The port as a string, or `''`"),
    Function::new("getEscapedPath", &[T::OPAQUE], T::STRING, ONE, escaped_path)
        .method()
        .doc("u.getEscapedPath()", "The path as written if that is a valid encoding, and otherwise encoded anew"),
    Function::new("getQuery", &[T::OPAQUE], T::MAP, Cost::Fixed(8), query)
        .method()
        .doc("u.getQuery()", "A map from each decoded key to the list of its values; a malformed pair is left out"),
];

/// Why a text is no URL, if it is none. As in the target of an HTTP request, `#` is an ordinary character here.
pub(super) fn validate(text: &str) -> Result<(), &'static str> {
    if text.bytes().any(|byte| byte.is_ascii_control()) {
        return Err("it holds a control character");
    }
    Parts::of(text, false).map(drop)
}

impl Url {
    fn parse(text: &str) -> Result<Self, &'static str> {
        validate(text)?;
        let (rest, fragment) = text.split_once('#').unwrap_or((text, ""));
        check_escapes(fragment)?;
        let (parts, mut text) = (Parts::of(rest, true)?, Box::<str>::from(text));
        text[parts.scheme.clone()].make_ascii_lowercase();
        Ok(Self { text, parts })
    }

    fn part(&self, place: &Range<usize>) -> &str {
        &self.text[place.clone()]
    }
}

impl Parts {
    /// `is_reference` says whether `//` starts a host even without a scheme.
    fn of(text: &str, is_reference: bool) -> Result<Self, &'static str> {
        if text == "*" {
            return Ok(Self { path: 0..1, ..Self::default() });
        }
        let end = text.find('?').unwrap_or(text.len());
        let word = text.bytes().take_while(|byte| is_among(*byte, b"+-.")).count();
        let has_scheme = text.starts_with(|c: char| c.is_ascii_alphabetic()) && text[word..].starts_with(':');
        let (scheme, mut start) = if has_scheme { (0..word, word + 1) } else { (0..0, 0) };
        let mut parts = Self { scheme, query: (end + 1).min(text.len())..text.len(), ..Self::default() };
        let rest = &text[start..end];
        if !rest.starts_with('/') {
            return if has_scheme { Ok(parts) } else { Err("it starts with neither a scheme nor `/`") };
        }
        if let Some(after) =
            rest.strip_prefix("//").filter(|after| has_scheme || (is_reference && !after.starts_with('/')))
        {
            let authority = after.split_once('/').map_or(after, |(authority, _)| authority);
            let (user, host) = authority.rsplit_once('@').unwrap_or(("", authority));
            if !user.bytes().all(|byte| is_among(byte, IN_USER)) {
                return Err("the user has a character that must be escaped");
            }
            check_escapes(user).and_then(|()| check_host(host))?;
            start += 2 + authority.len();
            parts.host = start - host.len()..start;
        }
        parts.path = start..end;
        check_escapes(&text[start..end]).map(|()| parts)
    }
}

fn is_among(byte: u8, marks: &[u8]) -> bool {
    byte.is_ascii_alphanumeric() || marks.contains(&byte)
}

/// The byte that each `%` stands for, if two hex digits follow it.
fn escapes(text: &str) -> impl Iterator<Item = Option<u8>> {
    let byte = |after: &str| u8::from_str_radix(after.get(..2).filter(|digits| !digits.starts_with('+'))?, 16).ok();
    text.split('%').skip(1).map(byte)
}

fn check_escapes(text: &str) -> Result<(), &'static str> {
    if escapes(text).all(|byte| byte.is_some()) { Ok(()) } else { Err("`%` is not followed by two hex digits") }
}

fn check_host(host: &str) -> Result<(), &'static str> {
    let (name, port) = match host.rfind(']').filter(|_| host.starts_with('[')) {
        Some(close) => host.split_at(close + 1),
        None if host.starts_with('[') => return Err("`[` is not closed"),
        None => host.split_at(host.rfind(':').unwrap_or(host.len())),
    };
    if !port.is_empty() && !port.strip_prefix(':').is_some_and(is_digits) {
        return Err("the port is not a number");
    }
    check_escapes(name)?;
    // Only the zone of an IPv6 address may escape what needs no escape.
    let (address, zone) = name.split_once("%25").filter(|_| name.starts_with('[')).unwrap_or((name, ""));
    let is_valid = name.bytes().all(|byte| !byte.is_ascii() || byte == b'%' || is_among(byte, IN_HOST))
        && escapes(address).flatten().all(|byte| !byte.is_ascii() || byte == b'%')
        && escapes(zone).flatten().all(|byte| matches!(byte, b'%' | b' ') || is_among(byte, IN_HOST));
    if is_valid { Ok(()) } else { Err("the host has a character that no host can have") }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn split_port(host: &str) -> (&str, &str) {
    host.rsplit_once(':').filter(|(_, port)| is_digits(port)).unwrap_or((host, ""))
}

/// Bytes that are not UTF-8 become U+FFFD.
fn decoded<'a>(cx: &mut Context<'a>, text: Cow<'a, str>) -> Result<&'a str> {
    cx.charge(text.len() / 4)?;
    if text.contains('%') { cx.string(&percent_decode_str(&text).decode_utf8_lossy()) } else { cx.keep(text) }
}

fn host<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<&'a str> {
    let url = args.opaque::<Url>(cx, 0)?;
    decoded(cx, url.part(&url.parts.host).into())
}

fn escaped_path<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    let path = args.opaque::<Url>(cx, 0).map(|url| url.part(&url.parts.path))?;
    cx.charge(path.len() / 2)?;
    if path.bytes().all(|byte| is_among(byte, IN_PATH)) {
        return Ok(Val::Str(path));
    }
    cx.charge(path.len())?;
    let bytes = cx.slice(path.len(), percent_decode_str(path))?;
    cx.capture(|cx| percent_encode(bytes, ESCAPED_IN_PATH).try_for_each(|piece| cx.write(piece))).map(Val::Str)
}

fn query<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    let query = args.opaque::<Url>(cx, 0).map(|url| url.part(&url.parts.query))?;
    cx.charge(query.len())?;
    let (mut groups, mut places) = (Vec::<(&str, Vec<Val<'a>>)>::new(), AHashMap::new());
    for pair in query.split('&').filter(|pair| !pair.is_empty() && !pair.contains(';') && check_escapes(pair).is_ok()) {
        cx.charge_memory(BYTES_PER_PAIR)?;
        let mut read =
            |text: &'a str| decoded(cx, if text.contains('+') { text.replace('+', " ").into() } else { text.into() });
        let (key, value) = pair.split_once('=').unwrap_or((pair, ""));
        let (key, value) = (read(key)?, read(value)?);
        let place = *places.entry(key).or_insert_with(|| {
            groups.push((key, Vec::new()));
            groups.len() - 1
        });
        groups[place].1.push(Val::Str(value));
    }
    let mut entries = Vec::with_capacity(2 * groups.len());
    for (key, values) in groups {
        entries.extend([Val::Str(key), cx.list_from(&values)?]);
    }
    cx.map_from(&entries)
}

impl fmt::Display for Url {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
