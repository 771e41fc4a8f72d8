//! Conversions between types, and base64.

#![deny(clippy::arithmetic_side_effects)]

use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use base64::{Engine as _, alphabet};

use crate::error::{Error, Result, error};
use crate::runtime::print::{STEPS_PER_FORMAT, common_text};
use crate::runtime::{Args, Context, Cost, Function, Looks, guarded};
use crate::value::decimal;
use crate::value::time::{NANOS_PER_SECOND, parse_duration};
use crate::value::{Timestamp, Types as T, Val, double_text};

const NUMERAL: T = T::NUMBER.or(T::STRING);
const BINARY: T = T::STRING.or(T::BYTES);
pub(crate) const PRINTABLE: T = T::NUMBER.or(BINARY).or(T::BOOL).or(T::TIME).or(T::OPAQUE);

const BASE64: GeneralPurpose = GeneralPurpose::new(
    &alphabet::STANDARD,
    GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

pub(super) static FUNCTIONS: &[Function] = &[
    Function::new("int", &[NUMERAL.or(T::TIMESTAMP)], T::INT, Cost::PerByte(1), to_int)
        .doc("int(x)", "The int of a number, less its fraction; of base-10 text; or of a timestamp, in Unix seconds"),
    Function::new("uint", &[NUMERAL], T::UINT, Cost::PerByte(1), to_uint)
        .doc("uint(x)", "The uint of a number that is not negative, less its fraction, or of base-10 text"),
    Function::new("double", &[NUMERAL], T::DOUBLE, Cost::PerByte(1), to_double)
        .doc("double(x)", "The double of a number or of text, including `NaN` and `Infinity`"),
    Function::new("string", &[PRINTABLE], T::STRING, Cost::Scan(1), to_string)
        .doc("string(x)", "The text of a number, a bool, UTF-8 bytes, a timestamp, a duration or an opaque value"),
    Function::new("bool", &[T::BOOL.or(T::STRING)], T::BOOL, Cost::Fixed(1), |_, args| match args.get(0) {
        Val::Bool(true) | Val::Str("1" | "t" | "true" | "TRUE" | "True") => Ok(Val::Bool(true)),
        Val::Bool(false) | Val::Str("0" | "f" | "false" | "FALSE" | "False") => Ok(Val::Bool(false)),
        Val::Str(_) => Err(unconvertible(args)),
        _ => Err(args.mismatch()),
    })
    .doc("bool(x)", "The bool of the text `1`, `t`, `true`, `True` or `TRUE`, or of their opposites"),
    Function::new("bytes", &[BINARY], T::BYTES, Cost::Fixed(1), |_, args| match args.get(0) {
        bytes @ Val::Bytes(_) => Ok(bytes),
        _ => Ok(Val::Bytes(args.text(0)?.as_bytes())),
    })
    .doc("bytes(x)", "The UTF-8 of a string"),
    Function::new("type", &[T::DYN], T::TYPE, Cost::Fixed(1), |_, args| match args.get(0) {
        Val::Opaque(content) => guarded("`type`", || Val::TypeName(content.type_name())),
        other => Ok(Val::Type(other.ty())),
    })
    .looking(Looks::AtType)
    .doc("type(x)", "The type of `x`, as a value"),
    Function::new("dyn", &[T::DYN], T::DYN, Cost::Fixed(1), |_, args| Ok(args.get(0)))
        .looking(Looks::Through)
        .doc("dyn(x)", "`x`, with its type hidden from the checker"),
    Function::new("timestamp", &[T::STRING.or(T::INT).or(T::TIMESTAMP)], T::TIMESTAMP, Cost::PerByte(2), |_, args| {
        Ok(Val::Timestamp(match args.get(0) {
            Val::Timestamp(instant) => instant,
            Val::Int(seconds) => Timestamp::from_nanos(i128::from(seconds) * i128::from(NANOS_PER_SECOND))?,
            _ => Timestamp::parse(args.text(0)?)?,
        }))
    })
    .doc("timestamp(x)", "The timestamp of RFC 3339 text or of Unix seconds"),
    Function::new("duration", &[T::STRING.or(T::DURATION)], T::DURATION, Cost::PerByte(2), |_, args| {
        match args.get(0) {
            duration @ Val::Duration(_) => Ok(duration),
            _ => parse_duration(args.text(0)?).map(Val::Duration),
        }
    })
    .doc("duration(x)", "The duration of text such as `1h30m` or `-2.5s`, in `h m s ms us ns`"),
    Function::new("base64.encode", &[T::BYTES], T::STRING, Cost::Scan(4), |cx, args| {
        let Val::Bytes(bytes) = args.get(0) else { return Err(args.mismatch()) };
        let encode = |cx: &mut Context<'_>| {
            cx.check_room(bytes.len().div_ceil(3) * 4).map(|()| BASE64.encode_string(bytes, &mut cx.out))
        };
        cx.capture(encode).map(Val::Str)
    })
    .doc("base64.encode(bytes)", "The bytes in padded base64"),
    Function::new("base64.decode", &[T::STRING], T::BYTES, Cost::Scan(4), |cx, args| {
        let mut text = args.text(0)?;
        // Mail and certificates break their lines.
        if memchr::memchr2(b'\n', b'\r', text.as_bytes()).is_some() {
            cx.charge(text.len() / 2)?;
            text = cx.join_strings(text.len(), text.split(['\n', '\r']))?.as_str().unwrap_or_default();
        }
        let room = base64::decoded_len_estimate(text.len());
        let buffer = cx.slice(room, std::iter::repeat(0))?;
        let length =
            BASE64.decode_slice(text, buffer).map_err(|_| error!(Value, "{} is not base64", args.get(0).preview()))?;
        Ok(Val::Bytes(&buffer[..length]))
    })
    .doc("base64.decode(s)", "The bytes of base64 text, padded or not; line breaks are passed over"),
];

fn unconvertible(args: Args<'_, '_>) -> Error {
    error!(Value, "cannot convert {} to {}", args.get(0).preview(), args.function.name)
}

/// The argument, cut toward zero, if it is a number or the text of an integer.
fn whole_part(args: Args<'_, '_>) -> Result<Option<i128>> {
    Ok(match args.get(0) {
        Val::Double(x) => x.is_finite().then_some(x as i128),
        Val::Decimal(d) => Some(d.trunc().mantissa()),
        Val::Str(text) => text.parse().ok(),
        other => Some(other.as_integer().ok_or_else(|| args.mismatch())?),
    })
}

fn to_int<'a>(_: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    let whole = match args.get(0) {
        Val::Timestamp(instant) => Some(instant.seconds.into()),
        // This double is also the nearest to many integers below the range.
        Val::Double(x) if x == i64::MIN as f64 => None,
        _ => whole_part(args)?,
    };
    whole.and_then(|n| n.try_into().ok()).map(Val::Int).ok_or_else(|| unconvertible(args))
}

fn to_uint<'a>(_: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    let whole = whole_part(args)?.filter(|_| !matches!(args.get(0), Val::Double(x) if x < 0.0));
    whole.and_then(|n| n.try_into().ok()).map(Val::Uint).ok_or_else(|| unconvertible(args))
}

pub(super) fn to_double<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    Ok(Val::Double(match args.get(0) {
        Val::Double(x) => x,
        Val::Decimal(d) => cx.charge(STEPS_PER_FORMAT).map(|()| decimal::to_double(d))?,
        Val::Str(text) => cx.parse_double(text)?.ok_or_else(|| unconvertible(args))?,
        other => other.as_integer().ok_or_else(|| args.mismatch())? as f64,
    }))
}

pub(crate) fn to_string<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    Ok(Val::Str(match args.get(0) {
        Val::Str(text) => text,
        Val::Bool(b) => {
            if b {
                "true"
            } else {
                "false"
            }
        }
        Val::Int(n) => cx.string(itoa::Buffer::new().format(n))?,
        Val::Bytes(bytes) => {
            cx.charge(bytes.len() / 4)?;
            str::from_utf8(bytes).map_err(|_| error!(Value, "the bytes are not UTF-8"))?
        }
        Val::Double(x) => cx.charge(STEPS_PER_FORMAT).and_then(|()| cx.string(&double_text(x)))?,
        Val::Type(_) | Val::TypeName(_) => return Err(args.mismatch()),
        other => common_text(cx, other)?.ok_or_else(|| args.mismatch()).and_then(|text| cx.string(&text))?,
    }))
}
