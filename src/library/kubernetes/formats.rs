//! Named formats, which say what is wrong with a text.

use std::fmt;
use std::sync::LazyLock;

use base64::alphabet;
use base64::engine::{Engine as _, GeneralPurpose, GeneralPurposeConfig};

use super::names::{self, Messages};
use super::url;
use crate::error::Result;
use crate::library::opaque::opaque_type;
use crate::runtime::{Args, Context, Cost, Function};
use crate::value::{AnyOpaque, Timestamp, Types as T, Val};

const BASE64: GeneralPurpose =
    GeneralPurpose::new(&alphabet::STANDARD, GeneralPurposeConfig::new().with_decode_allow_trailing_bits(true));

/// Its place in [`RULES`].
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct NamedFormat(usize);
opaque_type!(NamedFormat, "kubernetes.NamedFormat");

type FormatRule = fn(&str) -> Messages;

/// Lists each format once, for its rule and for its function.
macro_rules! formats {
    ($($name:literal, $rule:expr, $summary:literal;)+) => {
        const RULES: &[(&str, FormatRule)] = &[$(($name, $rule)),+];

        pub(super) static FUNCTIONS: &[Function] = &[
            Function::new("validate", &[T::OPAQUE, T::STRING], T::OPTIONAL, Cost::PerByte(8), validate)
                .method()
                .doc("f.validate(s)", "An empty optional if the text has the format, and otherwise a list with a message for each broken rule"),
            Function::new("format.named", &[T::STRING], T::OPTIONAL, Cost::Fixed(4), |cx, args| cx.optional(named(args.text(0)?)))
                .doc("format.named(name)", "The format of that name, as an optional"),
            $(Function::new(concat!("format.", $name), &[], T::OPAQUE, Cost::Fixed(4), |_, args| named($name).ok_or_else(|| args.mismatch()))
                .doc(concat!("format.", $name, "()"), $summary),)+
        ];
    };
}

formats! {
    "dns1123Label", names::label, "At most 63 lower-case letters, digits and `-`, with no `-` at either end";
    "dns1123Subdomain", names::subdomain, "At most 253 bytes of such labels, of any length, joined by dots";
    "dns1035Label", names::label_from_letter, "A `dns1123Label` that starts with a letter";
    "dns1123LabelPrefix", |text| names::prefix(text, names::label), "A `dns1123Label` that may end in `-`";
    "dns1123SubdomainPrefix", |text| names::prefix(text, names::subdomain), "A `dns1123Subdomain` that may end in `-`";
    "dns1035LabelPrefix", |text| names::prefix(text, names::label_from_letter), "A `dns1035Label` that may end in `-`";
    "labelValue", names::label_value, "At most 63 letters, digits and `-_.`, with a letter or digit at either end; or `''`";
    "qualifiedName", names::qualified_name, "A `labelValue` that is not empty, after an optional subdomain and `/`";
    "uri", |text| url::validate(text).err().into_iter().map(|reason| format!("invalid URI: {reason}")).collect(), "What `isURL` takes";
    "uuid", |text| unless(is_uuid(text), "does not match the UUID format"), "32 hex digits in groups of 8, 4, 4, 4 and 12, with or without `-` between them";
    "byte", |text| unless(BASE64.decode(text).is_ok(), "invalid base64"), "Padded base64";
    "date", |text| unless(is_date(text), "invalid date"), "A real date, as `YYYY-MM-DD`";
    "datetime", |text| unless(Timestamp::parse(text).is_ok(), "invalid datetime"), "An RFC 3339 timestamp";
}

fn named(name: &str) -> Option<Val<'static>> {
    static VALUES: LazyLock<Vec<AnyOpaque>> =
        LazyLock::new(|| (0..RULES.len()).map(NamedFormat).map(AnyOpaque::new).collect());
    RULES.iter().position(|(known, _)| *known == name).map(|at| Val::Opaque(&VALUES[at]))
}

fn validate<'a>(cx: &mut Context<'a>, args: Args<'_, 'a>) -> Result<Val<'a>> {
    let (_, rule) = RULES[args.opaque::<NamedFormat>(cx, 0)?.0];
    let messages =
        rule(args.text(1)?).iter().map(|message| cx.string(message).map(Val::Str)).collect::<Result<Vec<_>>>()?;
    let list = (!messages.is_empty()).then(|| cx.list_from(&messages)).transpose()?;
    cx.optional(list)
}

fn unless(is_valid: bool, message: &str) -> Messages {
    if is_valid { Vec::new() } else { vec![message.into()] }
}

fn is_date(text: &str) -> bool {
    text.len() == "YYYY-MM-DD".len() && Timestamp::parse(&format!("{text}T00:00:00Z")).is_ok()
}

fn is_uuid(text: &str) -> bool {
    fn after_digits(text: &str, count: usize) -> Option<&str> {
        text.split_at_checked(count)
            .filter(|(group, _)| group.bytes().all(|byte| byte.is_ascii_hexdigit()))
            .map(|(_, rest)| rest)
    }
    let group = |rest, count| after_digits(str::strip_prefix(rest, '-').unwrap_or(rest), count);
    after_digits(text, 8).and_then(|rest| [4, 4, 4, 12].into_iter().try_fold(rest, group)) == Some("")
}

impl fmt::Display for NamedFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(RULES[self.0].0)
    }
}
