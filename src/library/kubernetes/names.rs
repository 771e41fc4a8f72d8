//! The rules for the names of objects and labels. The messages are results that rules compare and pass on, so they
//! are worded exactly as a cluster's are.

const LONGEST_LABEL: usize = 63;
const LONGEST_SUBDOMAIN: usize = 253;

const NOT_A_LABEL: &str = "a lowercase RFC 1123 label must consist of lower case alphanumeric characters or '-', and must \
    start and end with an alphanumeric character (e.g. 'my-name',  or '123-abc', regex used for validation is \
    '[a-z0-9]([-a-z0-9]*[a-z0-9])?')";
const NOT_A_SUBDOMAIN: &str = "a lowercase RFC 1123 subdomain must consist of lower case alphanumeric characters, '-' or \
    '.', and must start and end with an alphanumeric character (e.g. 'example.com', regex used for validation is \
    '[a-z0-9]([-a-z0-9]*[a-z0-9])?(\\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*')";
const NOT_A_1035_LABEL: &str = "a DNS-1035 label must consist of lower case alphanumeric characters or '-', start with an \
    alphabetic character, and end with an alphanumeric character (e.g. 'my-name',  or 'abc-123', regex used for \
    validation is '[a-z]([-a-z0-9]*[a-z0-9])?')";
const NOT_A_NAME: &str = "must consist of alphanumeric characters, '-', '_' or '.', and must start and end with an \
    alphanumeric character (e.g. 'MyName',  or 'my.name',  or '123-abc', regex used for validation is \
    '([A-Za-z0-9][-A-Za-z0-9_.]*)?[A-Za-z0-9]')";
const NOT_A_VALUE: &str = "a valid label must be an empty string or consist of alphanumeric characters, '-', '_' or '.', \
    and must start and end with an alphanumeric character (e.g. 'MyValue',  or 'my_value',  or '12345', regex used for \
    validation is '(([A-Za-z0-9][-A-Za-z0-9_.]*)?[A-Za-z0-9])?')";

/// One for each rule that is broken.
pub(super) type Messages = Vec<String>;

/// Whether `text` starts and ends with what `is_plain`, and has only that and `marks` in between.
fn is_word(text: &str, is_plain: fn(&u8) -> bool, marks: &[u8]) -> bool {
    let bytes = text.as_bytes();
    let has_plain_ends = bytes.first().is_some_and(is_plain) && bytes.last().is_some_and(is_plain);
    has_plain_ends && bytes.iter().all(|byte| is_plain(byte) || marks.contains(byte))
}

fn is_label(text: &str) -> bool {
    is_word(text, |byte| byte.is_ascii_lowercase() || byte.is_ascii_digit(), b"-")
}

fn is_name(text: &str) -> bool {
    is_word(text, u8::is_ascii_alphanumeric, b"-_.")
}

fn judge(text: &str, longest: usize, is_well_formed: bool, complaint: &str) -> Messages {
    let too_long = (text.len() > longest).then(|| format!("must be no more than {longest} characters"));
    too_long.into_iter().chain((!is_well_formed).then(|| complaint.into())).collect()
}

pub(super) fn label(text: &str) -> Messages {
    judge(text, LONGEST_LABEL, is_label(text), NOT_A_LABEL)
}

pub(super) fn subdomain(text: &str) -> Messages {
    judge(text, LONGEST_SUBDOMAIN, text.split('.').all(is_label), NOT_A_SUBDOMAIN)
}

pub(super) fn label_from_letter(text: &str) -> Messages {
    judge(text, LONGEST_LABEL, is_label(text) && text.starts_with(char::is_alphabetic), NOT_A_1035_LABEL)
}

/// Judges the start of a name, to which a cluster will add random characters.
pub(super) fn prefix(text: &str, rule: fn(&str) -> Messages) -> Messages {
    if text.len() < 2 || !text.ends_with('-') {
        return rule(text);
    }
    // What is left of a character that is cut in two is as wrong as the whole.
    let (end, whole) = (text.len() - 2, text.floor_char_boundary(text.len() - 2));
    rule(&[&text[..whole], &"???"[..end - whole], "a"].concat())
}

pub(super) fn label_value(text: &str) -> Messages {
    judge(text, LONGEST_LABEL, text.is_empty() || is_name(text), NOT_A_VALUE)
}

pub(super) fn qualified_name(text: &str) -> Messages {
    const EMPTY: &str = "must be non-empty";
    let (of_prefix, name) = match text.split_once('/') {
        None => (Vec::new(), text),
        Some((_, name)) if name.contains('/') => {
            let prefix = "with an optional DNS subdomain prefix and '/' (e.g. 'example.com/MyName')";
            return vec![format!("a qualified name {NOT_A_NAME} {prefix}")];
        }
        Some(("", name)) => (vec![EMPTY.into()], name),
        Some((prefix, name)) => (subdomain(prefix), name),
    };
    let of_name =
        name.is_empty().then(|| EMPTY.into()).into_iter().chain(judge(name, LONGEST_LABEL, is_name(name), NOT_A_NAME));
    let of_prefix = of_prefix.into_iter().map(|message| format!("prefix part {message}"));
    of_prefix.chain(of_name.map(|message| format!("name part {message}"))).collect()
}
